#include "engine/io/matrix_file.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/formats/npy_header.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/sample.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

PoseList::PoseList(const std::filesystem::path& path) : name_(printable(path.string())) {
  reading(path, {}, [this](InputFile& file) {
    LineReader lines(file);
    while (const std::optional<std::string_view> line = lines.next()) {
      if (const std::string_view text = trimmed(*line); !text.starts_with('#')) {
        rows_.emplace_back(lines.line_number(), text);
      }
    }
  });
}

Pose PoseList::pose_after(std::size_t header, const Vector3& about) const {
  if (header + 4 >= rows_.size()) {
    fail(header, "The file ends before the four rows of its matrix.");
  }
  std::string matrix;
  for (std::size_t line = 1; line < 5; ++line) {
    matrix += row(header + line) + "\n";
  }
  try {
    return parse_matrix(matrix, about);
  } catch (const Error& error) {
    fail(header, error.what());
  }
}

void PoseList::fail(std::size_t header, const std::string& sentence) const {
  throw FileError(name_ + ", in the entry at line " + std::to_string(rows_[header].first) + ": " +
                  sentence);
}

namespace {

constexpr std::size_t most_matrix_bytes = 65536;
constexpr std::size_t most_report_bytes = std::size_t{32} << 20;

bool fills_a_matrix(std::size_t count) { return count == 12 || count == 16; }

std::vector<std::string> lines_of(InputFile& file) {
  LineReader reader(file);
  std::vector<std::string> lines;
  while (const std::optional<std::string_view> line = reader.next_uncommented()) {
    lines.emplace_back(*line);
  }
  file.seek(0);
  return lines;
}

/// None unless the text is all numbers.
std::vector<double> numbers_in(std::string_view text) {
  Cells cells;
  split_cells(text, Separator::any, cells);
  std::vector<double> values;
  for (const std::string_view cell : cells) {
    const std::optional<double> value = parse_ungrouped(cell);
    if (!value) {
      return {};
    }
    values.push_back(*value);
  }
  return values;
}

/// The numbers as NumPy, JSON or MATLAB print them, or none.
std::vector<double> bracketed_numbers(const std::vector<std::string>& lines,
                                      const InputFile& file) {
  std::string text;
  for (const std::string& line : lines) {
    text.append(line).append(" ");
  }
  text.erase(text.rfind(']') + 1);
  text.erase(0, text.find('['));
  std::ranges::replace_if(text, [](char letter) { return letter == '[' || letter == ']'; }, ' ');
  Cells cells;
  split_cells(text, Separator::any, cells);
  // JSON has no NaN, and programs write null for it.
  if (const auto null = std::ranges::find(cells, "null");
      null != cells.end() && fills_a_matrix(cells.size())) {
    const auto place = static_cast<std::size_t>(null - cells.begin());
    file.fail("row " + count_text(place / 4 + 1) + ", column " + count_text(place % 4 + 1) +
              " of its matrix is null, where a number is needed");
  }
  return numbers_in(text);
}

/// A matrix among another program's lines: below a count, or after a console's time stamps. None
/// unless every line of four numbers belongs to one.
std::vector<double> embedded_numbers(const std::vector<std::string>& lines, const InputFile& file) {
  std::vector<std::vector<double>> found;
  std::vector<double> rows;
  for (std::string_view line : lines) {
    line.remove_prefix(line.find_last_of("]:=") + 1);
    if (const std::vector<double> row = numbers_in(line); row.size() == 4) {
      rows.insert(rows.end(), row.begin(), row.end());
    } else if (!rows.empty()) {
      return {};
    }
    if (rows.size() == 16) {
      found.push_back(std::exchange(rows, {}));
    }
  }
  const auto is_affine = [](const std::vector<double>& values) {
    return Eigen::Vector4d(&values[12]).isApprox(Eigen::Vector4d::UnitW(), 1e-6);
  };
  if (found.empty() || !rows.empty() || !std::ranges::all_of(found, is_affine)) {
    return {};
  }
  // Beside the scan that moves, a project lists the one that stays.
  if (found.size() == 2 && Matrix4(found[0].data()).isIdentity(0.0)) {
    return found[1];
  }
  if (found.size() > 2 || (found.size() == 2 && !Matrix4(found[1].data()).isIdentity(0.0))) {
    file.fail("it holds " + count_text(found.size()) +
              " matrices. Keep only the one that is meant");
  }
  return found[0];
}

/// Those under a report's key, or none.
std::vector<double> reported_numbers(InputFile& file) {
  const std::string_view start = file.peek(64).substr(0, 64);
  if (start.find('{') == std::string_view::npos || file.size() > most_report_bytes) {
    return {};
  }
  std::string text;
  LineReader reader(file);
  while (const std::optional<std::string_view> line = reader.next()) {
    text.append(*line).append("\n");
  }
  file.seek(0);
  using Json = nlohmann::json;
  const auto is_wanted = [](int depth, Json::parse_event_t event, const Json& key) {
    if (event == Json::parse_event_t::key) {
      return depth == 1 && (key == "transform" || key == "transformation" || key == "matrix");
    }
    return depth <= 3;
  };
  const Json report = Json::parse(text, is_wanted, false);
  if (!report.is_object() || report.size() != 1) {
    return {};
  }
  return bracketed_numbers({report.front().dump()}, file);
}

std::vector<double> npy_numbers(InputFile& file) {
  NpyHeader header = read_npy_header(file);
  std::erase(header.shape, 1);
  using Shape = std::vector<std::uint64_t>;
  if (header.is_structured || !header.item.fields.front().scalar.is_number() ||
      (header.shape != Shape{4, 4} && header.shape != Shape{3, 4})) {
    file.fail("it holds an NPY array that is not a 4x4 matrix");
  }
  const std::size_t rows = header.shape.front();
  std::vector<double> values(4 * rows);
  for (std::size_t at = 0; at < values.size(); ++at) {
    values[header.fortran_order ? 4 * (at % rows) + at / rows : at] =
        header.item.value(file.take(header.item.bytes), 0);
  }
  return values;
}

std::vector<double> tabled_numbers(InputFile& file) {
  Table table(file, 4, "four numbers");
  std::vector<std::size_t> columns = table.numeric_columns();
  // A data frame numbers its rows.
  if (columns.size() == 5 && numbers_the_rows(table, columns.front())) {
    columns.erase(columns.begin());
  }
  if (columns.size() != 4 && !fills_a_matrix(columns.size())) {
    file.fail("its rows have " + counted(columns.size(), "number") + ", where a matrix has four");
  }
  table.learn_style(columns);
  std::vector<double> values;
  while (table.next_row()) {
    table.check_width();
    for (const std::size_t column : columns) {
      values.push_back(table.number(column));
    }
  }
  return values;
}

std::vector<double> matrix_numbers(InputFile& file) {
  if (file.peek(6).starts_with("\x93NUMPY")) {
    return npy_numbers(file);
  }
  require_plain_text(file, "a matrix");
  std::vector<double> values = reported_numbers(file);
  if (fills_a_matrix(values.size())) {
    return values;
  }
  if (file.size() > most_matrix_bytes) {
    file.fail("it is far too long to be a 4x4 matrix");
  }
  const std::vector<std::string> lines = lines_of(file);
  values = bracketed_numbers(lines, file);
  if (!fills_a_matrix(values.size())) {
    values = embedded_numbers(lines, file);
  }
  return fills_a_matrix(values.size()) ? values : tabled_numbers(file);
}

}  // namespace

Matrix4 matrix_in(InputFile& file) {
  const std::vector<double> values = matrix_numbers(file);
  if (!fills_a_matrix(values.size())) {
    file.fail("it has " + counted(values.size(), "number") + ", where a 4x4 matrix has 16");
  }
  Matrix4 matrix = Matrix4::Identity();
  for (std::size_t entry = 0; entry < values.size(); ++entry) {
    matrix(static_cast<Eigen::Index>(entry / 4), static_cast<Eigen::Index>(entry % 4)) =
        values[entry];
  }
  // A short translation in the last row would pass for rounding, and leave the inverse rotation.
  if (matrix.topRightCorner<3, 1>().isZero(0.0) && !matrix.bottomLeftCorner<1, 3>().isZero(1e-12)) {
    file.fail("the matrix has its translation in the last row. Transpose it");
  }
  try {
    pose_from_matrix(matrix);
    return matrix;
  } catch (const UsageError& error) {
    file.fail(as_clause(error.what()));
  }
}

Matrix4 read_written_matrix(const std::filesystem::path& path) {
  return reading(path, {}, matrix_in);
}

Pose read_matrix(const std::filesystem::path& path, const Vector3& about) {
  return pose_from_matrix(read_written_matrix(path), about);
}

Pose parse_matrix(std::string_view text, const Vector3& about) {
  InputFile file = InputFile::of_bytes("the pasted text", std::string(text));
  return pose_from_matrix(matrix_in(file), about);
}

std::optional<std::string> note_on_making_exact(const Matrix4& matrix, const Pose& pose,
                                                const Box3& points) {
  double most = 0.0;
  for (int corner = 0; corner < 8; ++corner) {
    const Vector3 point = points.corner(static_cast<Box3::CornerType>(corner));
    most = std::max(
        most, (matrix.topLeftCorner<3, 3>() * point + matrix.topRightCorner<3, 1>() - pose(point))
                  .norm());
  }
  if (most <= 1e-5 * pose.scale * points.diagonal().norm() || points.diagonal().isZero(0.0)) {
    return std::nullopt;
  }
  return "The matrix stretches or shears a little, or is coarsely rounded. The nearest pose was "
         "used, which puts points up to " +
         rounded_text(most, 2) + " from where the matrix does.";
}

std::string matrix_text(const Pose& pose) {
  const Matrix4 matrix = pose.matrix();
  std::string text;
  for (Eigen::Index row = 0; row < 4; ++row) {
    for (Eigen::Index column = 0; column < 4; ++column) {
      // Adding zero turns -0 into 0.
      text += exact_text(matrix(row, column) + 0.0) + (column < 3 ? " " : "\n");
    }
  }
  return text;
}

void write_matrix(const std::filesystem::path& path, const Pose& pose) {
  write_file(path, matrix_text(pose));
}

}  // namespace certalign::io
