#include <array>
#include <string>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_builder.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/records/record_keeper.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

namespace {

struct PtxScan {
  std::uint64_t columns = 0;
  std::uint64_t rows = 0;
  Vector3 scanner = Vector3::Zero();
  Matrix4 matrix = Matrix4::Identity();
};

RecordLayout ptx_layout() {
  RecordLayout layout;
  for (const char* name : {"x", "y", "z"}) {
    layout.append(name, double_scalar);
  }
  layout.append("intensity", float_scalar);
  for (const char* name : {"red", "green", "blue"}) {
    layout.append(name, byte_scalar);
  }
  layout.append("scan", {'u', 2});
  return layout;
}

/// Leica's format: scans one after another, each a grid of points in its scanner's frame.
class PtxReader {
 public:
  explicit PtxReader(InputFile& file)
      : lines_(file),
        builder_(file, ptx_layout().named_fields(), ptx_layout()),
        keeper_(builder_.original()) {}

  Cloud read(const ReadOptions& options) {
    if (options.scan == 0) {
      builder_.expect_points_to_the_end();
    }
    std::vector<PtxScan> taken;
    while (const std::optional<std::string_view> line = lines_.next_uncommented()) {
      if (++scans_ > limits::scans) {
        lines_.fail("it has more than the limit of " + counted(limits::scans, "scan"));
      }
      const PtxScan scan = read_header(*line);
      const bool is_taken = options.scan == 0 || options.scan == scans_;
      read_points(scan, is_taken);
      if (is_taken) {
        taken.push_back(scan);
      }
    }
    check_chosen_scan(lines_.file(), options, scans_);
    describe(taken);
    Cloud cloud = builder_.finish();
    cloud.viewpoint = taken.size() == 1 ? std::optional(taken.front().scanner) : std::nullopt;
    return cloud;
  }

 private:
  std::string_view next_line() {
    const std::optional<std::string_view> line = lines_.next_uncommented();
    if (!line) {
      lines_.fail("it is cut off within scan " + count_text(scans_));
    }
    return *line;
  }

  std::uint64_t count_in(std::string_view words) const {
    const std::uint64_t count = lines_.take_count(words);
    if (!words.empty()) {
      lines_.fail("a PTX scan begins with its columns and its rows, each alone on a line");
    }
    return count;
  }

  template <int count>
  Eigen::Vector<double, count> header_numbers() {
    std::string_view words = next_line();
    Eigen::Vector<double, count> values;
    for (double& value : values) {
      value = lines_.take_number(words);
    }
    if (!words.empty() || !values.allFinite()) {
      lines_.fail("this line of a scan's header must have " + counted(count, "finite number"));
    }
    return values;
  }

  PtxScan read_header(std::string_view first_line) {
    PtxScan scan{.columns = count_in(first_line)};
    scan.rows = count_in(next_line());
    constexpr std::uint64_t least_row_bytes = 5;
    if (scan.rows > 0 && scan.columns > lines_.file().remaining() / least_row_bytes / scan.rows) {
      lines_.fail("a grid of " + count_text(scan.columns) + " by " + count_text(scan.rows) +
                  " is more than the file can hold. It is cut off or damaged");
    }
    scan.scanner = header_numbers<3>();
    for (int axis = 0; axis < 3; ++axis) {
      header_numbers<3>();  // The matrix repeats them.
    }
    for (int column = 0; column < 4; ++column) {
      scan.matrix.col(column) = header_numbers<4>();
    }
    if (!scan.matrix.bottomLeftCorner<1, 3>().isZero(1e-6) ||
        !std::isnormal(scan.matrix.topLeftCorner<3, 3>().determinant())) {
      lines_.fail("the scan's matrix is damaged, or lacks its translation in the last row");
    }
    if (scan.scanner.isZero(0.0)) {
      scan.scanner = scan.matrix.topRightCorner<3, 1>();
    }
    return scan;
  }

  void read_points(const PtxScan& scan, bool is_taken) {
    const RecordLayout& layout = builder_.original().layout;
    std::string record(layout.bytes, '\0');
    for (std::uint64_t left = scan.columns * scan.rows; left > 0; --left) {
      std::string_view words = next_line();
      if (!is_taken) {
        continue;
      }
      std::array<double, 8> values{};
      std::size_t count = 0;
      for (; count < 3 || (count < 7 && !words.empty()); ++count) {
        values.at(count) = lines_.take_number(words);
      }
      if (count == 5 || count == 6) {
        lines_.fail("the row has " + counted(count, "number") +
                    ", where PTX has x y z, then an intensity, and then perhaps a colour");
      }
      has_further_values_ |= !words.empty();
      values.back() = static_cast<double>(scans_);
      Eigen::Map<Vector3> position(values.data());
      const bool is_mark = position.isZero(0.0);
      if (!is_mark) {
        position =
            scan.matrix.topLeftCorner<3, 3>() * position + scan.matrix.topRightCorner<3, 1>();
      }
      builder_.add([&](std::size_t field) { return values[field]; });
      if (is_mark) {
        builder_.leave_out_last(Absence::no_return);
      }
      for (std::size_t field = 3; field < values.size(); ++field) {
        layout.fields[field].write(&record[layout.fields[field].offset], values[field]);
      }
      keeper_.keep_bytes(record);
    }
  }

  void describe(const std::vector<PtxScan>& taken) {
    Original& original = builder_.original();
    for (std::size_t scan = 1; scans_ > 1 && scan <= scans_; ++scan) {
      original.scans.push_back("Scan " + std::to_string(scan));
    }
    if (taken.size() == 1) {
      // The points come a column at a time.
      original.grid = {taken.front().rows, taken.front().columns};
      original.layout.fields.back().title.clear();
    } else {
      original.parts.emplace_back("the scans' grids and poses");
    }
    if (has_further_values_) {
      original.parts.emplace_back("the values after each colour");
    }
  }

  LineReader lines_;
  CloudBuilder builder_;
  RecordKeeper keeper_;
  std::size_t scans_ = 0;
  bool has_further_values_ = false;
};

}  // namespace

Cloud read_ptx(InputFile& file, const ReadOptions& options) {
  return PtxReader(file).read(options);
}

}  // namespace certalign::io
