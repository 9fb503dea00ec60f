#include "engine/io/text/cells.hpp"

#include <algorithm>

#include "engine/io/limits.hpp"
#include "engine/io/text/numbers.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {
namespace {

bool separates(char letter, Separator separator) {
  switch (separator) {
    case Separator::semicolon:
      return letter == ';';
    case Separator::tab:
      return letter == '\t';
    case Separator::bar:
      return letter == '|';
    case Separator::comma:
      return letter == ',';
    case Separator::blanks:
      return is_blank(letter);
    case Separator::any:
      break;
  }
  return is_blank(letter) || letter == ',' || letter == ';';
}

/// The place of the quote that closes the one at `open`. A doubled quote is part of the text.
std::size_t closing_quote(std::string_view line, std::size_t open) {
  std::size_t close = line.find(line[open], open + 1);
  while (close != std::string_view::npos && close + 1 < line.size() &&
         line[close + 1] == line[open]) {
    close = line.find(line[open], close + 2);
  }
  return close;
}

/// A label may start with a `#`, or have one before its number: "#FF8800", "Point #7".
bool belongs_to_label(std::string_view line, std::size_t start, std::size_t mark) {
  return mark == start || (mark + 1 < line.size() && is_digit(line[mark + 1]) &&
                           !parse_spelled(trimmed(line.substr(start, mark - start))));
}

/// Moves `at` to the separator or the comment that ends the cell.
std::string_view take_cell(std::string_view line, std::size_t& at, Separator separator) {
  const std::size_t start = at;
  std::size_t close = std::string_view::npos;
  if (at < line.size() && (line[at] == '"' || line[at] == '\'')) {
    close = closing_quote(line, at);
    at = close == std::string_view::npos ? at : close;
  }
  for (; at < line.size() && !separates(line[at], separator); ++at) {
    if (line[at] == '#' && starts_comment(line, at) &&
        !(keeps_empty_cells(separator) && belongs_to_label(line, start, at))) {
      break;
    }
  }
  const std::string_view cell = trimmed(line.substr(start, at - start));
  return close == start + cell.size() - 1 && cell.size() > 1
             ? trimmed(cell.substr(1, cell.size() - 2))
             : cell;
}

bool is_number_cell(std::string_view cell) { return parse_spelled(cell).has_value(); }

/// The cell is numbers that this separator has failed to part.
bool hides_numbers(std::string_view cell, Separator separator) {
  if (const std::optional<SpelledNumber> number = parse_spelled(cell)) {
    return number->group_mark == ' ' && number->decimal_mark == 0 &&
           separator != Separator::semicolon;
  }
  Cells parts;
  split_cells(cell, Separator::any, parts);
  return !parts.empty() && count_numbers(parts) == parts.size();
}

}  // namespace

void split_cells(std::string_view line, Separator separator, Cells& cells) {
  cells.clear();
  const bool keeps_empty = keeps_empty_cells(separator);
  while (!keeps_empty && !line.empty() && separates(line.back(), Separator::any)) {
    line.remove_suffix(1);
  }
  for (std::size_t at = 0; cells.size() <= limits::fields; ++at) {
    while (at < line.size() && is_blank(line[at]) && !separates(line[at], separator)) {
      ++at;
    }
    const std::size_t start = at;
    const std::string_view cell = take_cell(line, at, separator);
    if (keeps_empty || at > start) {
      cells.push_back(cell);
    }
    if (at == line.size() || line[at] == '#') {
      break;
    }
  }
}

std::vector<std::string> unquoted(const Cells& cells) {
  std::vector<std::string> texts(cells.begin(), cells.end());
  for (std::string& text : texts) {
    for (std::size_t at = 0; (at = text.find("\"\"", at)) != std::string::npos; ++at) {
      text.erase(at, 1);
    }
  }
  return texts;
}

std::string csv_row(std::span<const std::string> cells) {
  std::string row;
  for (const std::string& cell : cells) {
    const bool is_formula = cell.find_first_of("=+-@") == 0 && !parse_spelled(cell);
    const std::string quote = cell.find_first_of(",;\"\n\r") == std::string::npos ? "" : "\"";
    row += (&cell == cells.data() ? "" : ",") + quote + (is_formula ? "'" : "");
    for (const char letter : cell) {
      row.append(letter == '"' ? 2 : 1, letter);
    }
    row += quote;
  }
  return row + "\n";
}

std::size_t count_numbers(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(cells, is_number_cell));
}

Separator find_separator(std::span<const std::string_view> lines, std::size_t least_numbers) {
  Separator best = Separator::blanks;
  std::size_t most_rows = 0;
  Cells cells;
  for (const Separator separator : {Separator::semicolon, Separator::tab, Separator::bar,
                                    Separator::comma, Separator::blanks, Separator::any}) {
    std::size_t rows = 0;
    for (const std::string_view line : lines) {
      split_cells(line, separator, cells);
      const auto hides = [&](std::string_view cell) { return hides_numbers(cell, separator); };
      rows += count_numbers(cells) >= least_numbers && std::ranges::none_of(cells, hides) ? 1 : 0;
    }
    // Any separator would cut decimal commas in two, so it must do much better than the others.
    if (rows > (separator == Separator::any ? 2 * most_rows : most_rows)) {
      best = separator;
      most_rows = rows;
    }
    if (most_rows == lines.size()) {
      break;
    }
  }
  return best;
}

}  // namespace certalign::io
