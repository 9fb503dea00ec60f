#include "engine/io/pose_list.hpp"

#include "engine/base/errors.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/reading.hpp"
#include "engine/io/text/line_reader.hpp"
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

}  // namespace certalign::io
