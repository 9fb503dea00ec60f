#include "engine/surveying/control/control_files.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/clouds/point_fields.hpp"
#include "engine/io/text/header.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::surveying {
namespace {

/// A small table whose rows have a name and three coordinates. Names stay text, so `io::Table`,
/// which tells columns by their numbers, does not serve.
class PointTable {
 public:
  struct Row {
    std::vector<std::string> cells;
    std::size_t line = 0;
  };

  /// Without a header, the coordinates begin at the column `first_coordinate`.
  PointTable(const std::filesystem::path& path, std::size_t first_coordinate)
      : file_(path), coordinates_(io::triple_from(first_coordinate)) {
    io::require_plain_text(file_, "a table of named points");
    read_rows();
    if (rows_.empty()) {
      file_.fail("it has no row with a name and three coordinates");
    }
    for (const Row& row : rows_) {
      for (const std::size_t column : coordinates_) {
        if (const std::optional<io::SpelledNumber> number = io::parse_spelled(cell(row, column))) {
          style_.learn(*number);
        }
      }
    }
    taken_.assign(coordinates_.begin(), coordinates_.end());
  }

  const std::vector<Row>& rows() const { return rows_; }
  bool has_header() const { return !titles_.empty(); }

  /// The first that the header calls by one of these plain names.
  std::optional<std::size_t> take_column(std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
      for (std::size_t column = 0; column < titles_.size(); ++column) {
        if (io::plain_name(titles_[column]) == name && std::ranges::count(taken_, column) == 0) {
          return taken_.emplace_back(column);
        }
      }
    }
    return std::nullopt;
  }

  /// The first that is not taken.
  std::size_t take_next_column() {
    std::size_t column = 0;
    while (std::ranges::count(taken_, column) > 0) {
      ++column;
    }
    return taken_.emplace_back(column);
  }

  std::size_t take_name_column() {
    const std::optional<std::size_t> named = take_column(
        {"name", "pointname", "pointid", "id", "point", "pointno", "pt", "label", "target", "no"});
    return named ? *named : take_next_column();
  }

  void note_other_columns(std::vector<std::string>& notes) const {
    std::vector<std::string> others;
    const std::size_t width =
        std::ranges::max(rows_, {}, [](const Row& row) { return row.cells.size(); }).cells.size();
    for (std::size_t column = 0; column < width; ++column) {
      if (std::ranges::count(taken_, column) == 0 &&
          std::ranges::any_of(rows_, [&](const Row& row) { return !cell(row, column).empty(); })) {
        others.push_back(column < titles_.size() ? io::excerpt(titles_[column])
                                                 : "column " + std::to_string(column + 1));
      }
    }
    if (!others.empty()) {
      notes.push_back(io::printable(file_.name()) + ": " + listed(others, "and") +
                      (others.size() == 1 ? " was" : " were") + " not read.");
    }
  }

  static std::string cell(const Row& row, std::optional<std::size_t> column) {
    return column && *column < row.cells.size() ? row.cells[*column] : "";
  }

  std::string name_in(const Row& row, std::size_t column) const {
    if (cell(row, column).empty()) {
      fail(row, "its point has no name");
    }
    return io::printable(cell(row, column));
  }

  double number_in(const Row& row, std::size_t column) const {
    const std::string text = cell(row, column);
    const std::optional<double> number = style_.parse(text);
    if (!number || !std::isfinite(*number)) {
      fail(row, "expected a number in column " + std::to_string(column + 1) + ", but found " +
                    (text.empty() ? "nothing" : io::excerpt(text)));
    }
    return *number;
  }

  Vector3 position_in(const Row& row) const {
    return {number_in(row, coordinates_[0]), number_in(row, coordinates_[1]),
            number_in(row, coordinates_[2])};
  }

  [[noreturn]] void fail(const Row& row, const std::string& cause) const {
    file_.fail(cause, io::line_place(row.line));
  }

 private:
  void read_rows() {
    constexpr std::size_t most_lines = 100'000;
    std::vector<std::pair<std::string, std::size_t>> lines;
    io::LineReader reader(file_);
    while (const std::optional<std::string_view> line = reader.next()) {
      lines.emplace_back(io::trimmed(*line), reader.line_number());
      if (lines.size() > most_lines) {
        reader.fail("it has too many lines for a table of named points");
      }
    }
    std::vector<std::string_view> texts;
    for (const auto& [text, line] : lines) {
      texts.emplace_back(text);
    }
    const io::Separator separator = io::find_separator(texts, 3);
    for (const auto& [text, line] : lines) {
      const bool is_comment = text.starts_with('#') || text.starts_with("//");
      io::Cells cells;
      io::split_cells(std::string_view(text).substr(
                          is_comment ? std::min(text.find_first_not_of("#/ "), text.size()) : 0),
                      separator, cells);
      const Row row{io::unquoted(cells), line};
      const bool is_blank = std::ranges::all_of(cells, &std::string_view::empty);
      if (rows_.empty() && (is_comment || io::count_numbers(cells) < 2)) {
        try_as_header(row);
      } else if (!is_comment && !is_blank && row.cells != titles_) {
        rows_.push_back(row);
      }
    }
  }

  void try_as_header(const Row& row) {
    std::vector<std::string> names;
    std::ranges::transform(row.cells, std::back_inserter(names), io::plain_name);
    const std::vector<std::optional<std::size_t>> axes = io::coordinates_named(names);
    if (!axes[0] || !axes[1]) {
      return;
    }
    if (!axes[2]) {
      fail(row, "the header names no height. Call that column z, H or height");
    }
    if (names[*axes[0]].starts_with("lon")) {
      fail(row, "longitude and latitude are no map frame. Project them first");
    }
    coordinates_ = {*axes[0], *axes[1], *axes[2]};
    titles_ = row.cells;
  }

  io::InputFile file_;
  io::FieldTriple coordinates_;
  std::vector<std::string> titles_;
  std::vector<Row> rows_;
  std::vector<std::size_t> taken_;
  io::NumberStyle style_;
};

std::optional<bool> is_check_word(const std::string& cell) {
  const std::string word = io::plain_name(cell);
  const bool is_check = io::is_one_of(word, {"check", "checkpoint"});
  const bool is_control = cell.empty() || io::is_one_of(word, {"control", "controlpoint", "gcp"});
  return is_check || is_control ? std::optional(is_check) : std::nullopt;
}

std::string csv_name(const std::string& name) {
  std::string quoted = "\"";
  for (const char letter : name) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

std::string csv_position(const Vector3& position) {
  return exact_text(position.x()) + "," + exact_text(position.y()) + "," + exact_text(position.z());
}

}  // namespace

std::vector<ControlPoint> read_control_points(const std::filesystem::path& path,
                                              std::vector<std::string>& notes) {
  PointTable table(path, 1);
  std::optional<std::size_t> role = table.take_column({"role"});
  std::optional<std::size_t> sigma = table.take_column({"sigma", "sd", "stddev", "std"});
  const std::size_t name = table.take_name_column();
  const auto holds_roles = [](const PointTable::Row& row) {
    return is_check_word(PointTable::cell(row, 4)).has_value();
  };
  if (!table.has_header() && std::ranges::all_of(table.rows(), holds_roles)) {
    role = table.take_next_column();
    sigma = table.take_next_column();
  }
  std::vector<ControlPoint> points;
  std::map<std::string, std::size_t> lines;
  for (const PointTable::Row& row : table.rows()) {
    ControlPoint& point =
        points.emplace_back(ControlPoint{table.name_in(row, name), table.position_in(row)});
    if (const auto [first, is_new] = lines.emplace(point.name, row.line); !is_new) {
      table.fail(row,
                 io::excerpt(point.name) + " is on line " + count_text(first->second) + " too");
    }
    const std::optional<bool> is_check = is_check_word(PointTable::cell(row, role));
    if (!is_check) {
      table.fail(row,
                 "a role is 'control' or 'check', not " + io::excerpt(PointTable::cell(row, role)));
    }
    point.is_check = *is_check;
    if (sigma && !PointTable::cell(row, sigma).empty()) {
      point.sigma = table.number_in(row, *sigma);
      if (point.sigma <= 0.0) {
        table.fail(row, "a sigma must be above 0");
      }
    }
  }
  table.note_other_columns(notes);
  return points;
}

std::vector<Mark> read_marks(const std::filesystem::path& path, std::span<const Input> inputs,
                             std::vector<std::string>& notes) {
  PointTable table(path, 2);
  const std::optional<std::size_t> named = table.take_column({"scan", "station", "cloud", "file"});
  const std::size_t name = table.take_name_column();
  const std::size_t scan = named ? *named : table.take_next_column();
  std::vector<Mark> marks;
  for (const PointTable::Row& row : table.rows()) {
    Mark mark{.name = table.name_in(row, name), .position = table.position_in(row)};
    try {
      mark.scan = scan_named(PointTable::cell(row, scan), inputs);
    } catch (const UsageError& error) {
      table.fail(row, std::string("it names ") + error.what());
    }
    marks.push_back(std::move(mark));
  }
  table.note_other_columns(notes);
  return marks;
}

std::string control_points_csv(std::span<const ControlPoint> points) {
  std::string text = "name,x,y,z,role,sigma\n";
  for (const auto& [name, position, is_check, sigma] : points) {
    text += csv_name(name) + "," + csv_position(position) + (is_check ? ",check," : ",control,") +
            (sigma ? exact_text(*sigma) : "") + "\n";
  }
  return text;
}

std::string marks_csv(std::span<const Mark> marks) {
  std::string text = "name,scan,x,y,z\n";
  for (const auto& [name, scan, position] : marks) {
    text += csv_name(name) + "," + std::to_string(scan + 1) + "," + csv_position(position) + "\n";
  }
  return text;
}

std::string coordinate_system_from(const std::string& text) {
  const std::string plain = io::lower_case(io::trimmed(text));
  if (plain.empty() || plain.find('[') != std::string::npos) {
    return std::string(io::trimmed(text));
  }
  const std::uint64_t code =
      io::parse_count(plain.substr(plain.starts_with("epsg:") ? 5 : 0)).value_or(0);
  if (code == 0 || code > 65'535) {
    throw UsageError("A coordinate system is a code such as EPSG:25832, or well-known text, not " +
                     io::excerpt(text) + ".");
  }
  return "EPSG:" + std::to_string(code);
}

}  // namespace certalign::surveying
