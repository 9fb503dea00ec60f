#include "engine/io/text/columns.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "engine/core/text.hpp"
#include "engine/io/point_fields.hpp"
#include "engine/io/text/header.hpp"
#include "engine/io/text/words.hpp"

namespace certalign {
namespace {

using ColumnList = std::vector<std::size_t>;

/// Whether the test holds for this column's cell in every row of the sample that has one.
template <typename Test>
bool every_cell(const Table& table, std::size_t column, Test test) {
  return std::ranges::all_of(
      table.sample(), [&](const Cells& row) { return column >= row.size() || test(row[column]); });
}

bool is_counting_column(const Table& table, std::size_t column) {
  return every_cell(table, column, [](auto cell) { return parse_count(cell).has_value(); });
}

bool is_whole_column(const Table& table, std::size_t column) {
  return every_cell(table, column, [](std::string_view cell) {
    return cell.find_first_not_of("+-0123456789") == std::string_view::npos;
  });
}

/// "1,05,2,5,3,5": decimal commas between commas. Only a fraction starts with a needless zero.
bool commas_serve_twice(const Table& table, std::size_t count) {
  const ColumnList& numeric = table.numeric_columns();
  if (table.separator() != Separator::comma || numeric.size() < 2 * count ||
      !std::ranges::all_of(numeric, [&](auto column) { return is_whole_column(table, column); })) {
    return false;
  }
  const auto is_usual = [](std::string_view cell) {
    return cell != "-0" && (cell.size() < 2 || cell.front() != '0');
  };
  return !std::ranges::all_of(numeric,
                              [&](auto column) { return every_cell(table, column, is_usual); });
}

/// How many of the first numeric columns look like point numbers, or a scan's row and column.
std::size_t leading_counters(const Table& table, std::size_t count) {
  const ColumnList& numeric = table.numeric_columns();
  std::size_t counters = 0;
  while (counters < numeric.size() && is_counting_column(table, numeric[counters])) {
    ++counters;
  }
  if (counters > 2 || counters + count > numeric.size()) {
    return 0;
  }
  const ColumnList after(numeric.begin() + static_cast<std::ptrdiff_t>(count), numeric.end());
  if (after.size() == 3 && guess_attributes(sample_values(table, after)).colour) {
    return 0;
  }
  std::size_t whole = 0;
  for (std::size_t place = counters; place < counters + count; ++place) {
    whole += is_whole_column(table, numeric[place]) ? 1 : 0;
  }
  return whole <= 1 ? counters : 0;
}

class ColumnFinder {
 public:
  ColumnFinder(const Table& table, const WantedColumns& wanted)
      : table_(table), wanted_(wanted), count_(wanted.titles.size()) {
    choose_header();
  }

  const Header& header() const { return header_; }

  ColumnList chosen(const ColumnList& columns) const {
    if (columns.size() != count_ || std::set(columns.begin(), columns.end()).size() != count_) {
      throw UsageError("Choose " + count_text(count_) + " different columns, for " +
                       listed(wanted_.titles, "and") + ".");
    }
    if (std::ranges::max(columns) >= table_.width()) {
      ask("it has " + counted(table_.width(), "column") + ", and so no column " +
          std::to_string(std::ranges::max(columns) + 1));
    }
    return columns;
  }

  ColumnList found() const {
    if (commas_serve_twice(table_, count_)) {
      table_.file().fail(
          "commas seem both to part the columns and to mark decimals. Save it with semicolons "
          "or decimal points");
    }
    if (misfit_names_ > 0 && table_.numeric_columns().size() > count_) {
      ask("its header names " + counted(misfit_names_, "column") + " but its rows have " +
          count_text(table_.width()));
    }
    return header_.names.empty() ? by_place() : by_name();
  }

 private:
  std::size_t count_named(const Header& header) const {
    return static_cast<std::size_t>(std::ranges::count_if(
        wanted_.find(header.names), [](const auto& column) { return column.has_value(); }));
  }

  /// Spreadsheets pad a line with empty cells, and leave out those at the end of a row.
  bool fits(const Header& header) const {
    const std::size_t names = header.names.size();
    const bool covers_numbers = names > table_.numeric_columns().back();
    const bool may_be_wider = keeps_empty_cells(table_.separator()) && !header.is_comment;
    return covers_numbers && (may_be_wider || names <= table_.width());
  }

  void choose_header() {
    const std::vector<Header> headers = possible_headers(table_);
    std::size_t most_named = 1;
    for (const Header& header : headers) {
      const std::size_t named = count_named(header);
      if (named > most_named && fits(header)) {
        header_ = header;
        most_named = named;
      } else if (named == count_ && !header.is_comment) {
        misfit_names_ = header.names.size();
      }
    }
    if (!header_.names.empty()) {
      misfit_names_ = 0;
    } else if (!headers.empty() && is_header_of_other_names(headers.front())) {
      header_ = headers.front();
    }
  }

  /// Words parted by blanks are more likely a title.
  bool is_header_of_other_names(const Header& header) const {
    return !header.is_comment && keeps_empty_cells(table_.separator()) && fits(header) &&
           std::ranges::count(header.titles, std::string()) <= 1;
  }

  ColumnList by_name() const {
    const std::vector<std::optional<std::size_t>> named = wanted_.find(header_.names);
    ColumnList spare = table_.numeric_columns();
    std::erase_if(spare, [&](auto column) { return std::ranges::count(named, column) > 0; });
    const std::size_t unnamed = count_ - count_named(header_);
    if (unnamed > 0 && unnamed != spare.size()) {
      ask("its header does not say which columns are " + listed(wanted_.titles, "and"));
    }
    ColumnList columns;
    auto next_spare = spare.begin();
    for (const std::optional<std::size_t>& column : named) {
      columns.push_back(column ? *column : *next_spare++);
      const std::string& name = header_.names[columns.back()];
      if (column && std::ranges::count(header_.names, name) > 1) {
        ask("its header has more than one column called " + excerpt(name));
      }
    }
    return columns;
  }

  ColumnList by_place() const {
    const ColumnList& numeric = table_.numeric_columns();
    for (std::size_t x = 0; x < count_; x += 3) {
      if (numeric[x + 1] - numeric[x] != numeric[x + 2] - numeric[x + 1]) {
        ask("it has no header, and a column without numbers stands among the coordinates");
      }
    }
    if (!wanted_.come_first && numeric.size() > count_) {
      constexpr std::size_t most_attributes = 32;
      if (numeric.size() > most_attributes) {
        ask("it has " + counted(numeric.size(), "column") + " and no header. Is it transposed?");
      }
      if (const std::size_t counters = leading_counters(table_, count_); counters > 0) {
        ask("it has no header, and its first column may number the rows or be " + wanted_.titles[0],
            counters);
      }
    }
    return numeric_from(0);
  }

  ColumnList numeric_from(std::size_t first) const {
    const auto start = table_.numeric_columns().begin() + static_cast<std::ptrdiff_t>(first);
    return {start, start + static_cast<std::ptrdiff_t>(count_)};
  }

  [[noreturn]] void ask(const std::string& cause, std::size_t first_likely = 0) const {
    constexpr std::size_t rows_shown = 8;
    ColumnQuestion question{.wanted = wanted_.titles, .suggested = numeric_from(first_likely)};
    for (std::size_t column = 0; column < table_.width(); ++column) {
      const bool titled = column < header_.titles.size() && !header_.titles[column].empty();
      question.names.push_back(titled ? header_.titles[column]
                                      : "Column " + std::to_string(column + 1));
    }
    for (std::size_t row = 0; row < std::min(rows_shown, table_.sample().size()); ++row) {
      std::vector<std::string>& shown = question.rows.emplace_back();
      for (const std::string_view cell : table_.sample()[row]) {
        shown.push_back(printable(cell));
      }
      shown.resize(table_.width());
    }
    throw AmbiguousColumns(table_.file().complaint(cause), std::move(question));
  }

  const Table& table_;
  const WantedColumns& wanted_;
  std::size_t count_;
  Header header_;
  std::size_t misfit_names_ = 0;  ///< Of a header that names the coordinates but has another width.
};

}  // namespace

FoundColumns find_columns(Table& table, const WantedColumns& wanted, const ReadOptions& options) {
  const ColumnFinder finder(table, wanted);
  FoundColumns found{
      .coordinates = options.columns.empty() ? finder.found() : finder.chosen(options.columns),
      .names = finder.header().names};
  table.learn_style(found.coordinates);
  return found;
}

std::vector<std::vector<double>> sample_values(const Table& table,
                                               const std::vector<std::size_t>& columns) {
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::vector<double>> values;
  for (const Cells& row : table.sample()) {
    std::vector<double>& numbers = values.emplace_back();
    for (const std::size_t column : columns) {
      numbers.push_back(column < row.size() ? parse_ungrouped(row[column]).value_or(missing)
                                            : missing);
    }
  }
  return values;
}

}  // namespace certalign
