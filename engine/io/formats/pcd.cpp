#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <string>

#include "engine/base/text.hpp"
#include "engine/io/formats/binary/records.hpp"
#include "engine/io/formats/frames.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/records/record_keeper.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {
namespace {

/// Expands the file's next `packed_size` bytes, which must give exactly `size`. liblzf would need
/// them all in memory at once, and could neither report progress nor stop.
std::string expand_lzf(InputFile& file, std::size_t packed_size, std::size_t size) {
  constexpr std::size_t best_ratio = 88;  // Three bytes can repeat 264.
  const auto require = [&](bool sound) {
    if (!sound) {
      file.fail("its compressed data is damaged");
    }
  };
  const auto next_byte = [&]() -> std::size_t { return static_cast<unsigned char>(*file.take(1)); };
  file.check_claim(packed_size, 1, "compressed bytes");
  require(size <= best_ratio * packed_size);

  std::string expanded;
  const std::uint64_t end = file.position() + packed_size;
  while (file.position() < end) {
    // The claimed size is believed once a megabyte of it has proved real.
    if (expanded.size() >> 20 != 0 && expanded.capacity() < size) {
      expanded.reserve(size);
    }
    const std::size_t control = next_byte();
    if (control < 32) {
      require(expanded.size() + control + 1 <= size);
      expanded.append(file.take(control + 1), control + 1);
      continue;
    }
    const std::size_t length = 2 + (control >> 5) + (control >> 5 == 7 ? next_byte() : 0);
    const std::size_t distance = ((control & 31) << 8) + next_byte() + 1;
    require(distance <= expanded.size() && expanded.size() + length <= size);
    for (std::size_t copied = 0; copied < length; ++copied) {
      expanded.push_back(expanded[expanded.size() - distance]);
    }
  }
  require(file.position() == end && expanded.size() == size);
  return expanded;
}

/// The words after each keyword, which is in lower case.
using PcdHeader = std::map<std::string, std::vector<std::string>, std::less<>>;

PcdHeader read_pcd_header(LineReader& lines) {
  PcdHeader header;
  while (!header.contains("data")) {
    const std::optional<std::string_view> line = lines.next_uncommented();
    if (!line) {
      lines.file().fail("it is cut off: the header has no DATA line");
    }
    std::string_view words = *line;
    const std::string keyword = lower_case(take_word(words));
    if (!is_one_of(keyword, {"version", "fields", "columns", "size", "type", "count", "width",
                             "height", "viewpoint", "points", "data"})) {
      lines.fail(excerpt(*line) + " does not belong in a PCD header");
    }
    std::vector<std::string>& values = header[keyword == "columns" ? "fields" : keyword];
    values.clear();
    while (!words.empty() && values.size() < limits::fields) {
      values.emplace_back(take_word(words));
    }
    if (values.empty() || !words.empty()) {
      lines.fail("the line must have from 1 to " + counted(limits::fields, "value"));
    }
  }
  return header;
}

RecordLayout pcd_layout(PcdHeader& header, const InputFile& file) {
  const std::vector<std::string>& names = header["fields"];
  // Early versions leave these out.
  const auto column = [&](const char* keyword, const char* absent) {
    const auto& values = header.try_emplace(keyword, names.size(), absent).first->second;
    if (values.size() != names.size()) {
      file.fail("its header's SIZE, TYPE and COUNT must each have one value for each of FIELDS");
    }
    return values;
  };
  const std::vector<std::string> sizes = column("size", "4");
  const std::vector<std::string> types = column("type", "F");
  const std::vector<std::string> counts = column("count", "1");
  RecordLayout layout;
  for (std::size_t field = 0; field < names.size(); ++field) {
    const Scalar scalar{.kind = lower_case(types[field]).front(),
                        .size = parse_count(sizes[field]).value_or(0)};
    const std::optional<std::uint64_t> values = parse_count(counts[field]);
    if (!scalar.is_number() || !values || *values > limits::fields) {
      file.fail("the field " + excerpt(names[field]) + " has an impossible SIZE, TYPE or COUNT");
    }
    layout.append(names[field] == "_" ? "" : names[field], scalar, *values);
  }
  return layout;
}

std::uint64_t pcd_point_count(const PcdHeader& header, const InputFile& file) {
  const auto count_of = [&](const char* keyword, std::uint64_t absent) {
    const auto found = header.find(keyword);
    const std::optional<std::uint64_t> count =
        found == header.end() ? absent : parse_count(found->second.front());
    if (!count) {
      file.fail(excerpt(found->second.front()) + " in its header is not a count");
    }
    return *count;
  };
  constexpr std::uint64_t widest = std::numeric_limits<std::uint32_t>::max();
  const std::uint64_t grid =
      std::min(count_of("width", 0), widest) * std::min(count_of("height", 1), widest);
  const std::uint64_t points = count_of("points", grid);
  if (grid > points) {
    file.fail("its header has " + counted(points, "point") + " but a WIDTH and HEIGHT that make " +
              count_text(grid));
  }
  return points;
}

/// The scanner's place and orientation, unless they are the default. They are only a hint, so bad
/// ones are ignored.
std::optional<std::array<double, 7>> pcd_viewpoint(const std::vector<std::string>& words) {
  constexpr std::array<double, 7> unstated{0, 0, 0, 1, 0, 0, 0};
  std::array<double, 7> values = unstated;
  for (std::size_t at = 0; at < std::min(words.size(), values.size()); ++at) {
    const std::optional<double> value = certalign::parse_number(words[at]);
    if (!value) {
      return std::nullopt;
    }
    values.at(at) = *value;
  }
  return values == unstated ? std::nullopt : std::optional(values);
}

std::optional<std::array<std::uint64_t, 2>> pcd_grid(PcdHeader& header, std::uint64_t count) {
  const std::vector<std::string>& words = header["height"];
  const std::uint64_t height = words.empty() ? 1 : parse_count(words.front()).value_or(1);
  return height > 1 && count % height == 0 ? std::optional(std::array{count / height, height})
                                           : std::nullopt;
}

/// A colour's bytes are the bits of a float. Some files declare a float and print an opaque colour
/// as a whole number, which is the bits already.
double packed_colour_of(double value) {
  if (value >= 0xFF000000 && value <= 0xFFFFFFFF) {
    return value;
  }
  const bool fits = std::abs(value) <= std::numeric_limits<float>::max();
  return fits ? std::bit_cast<std::uint32_t>(static_cast<float>(value)) : 0U;
}

void read_pcd_text(LineReader& lines, const RecordLayout& layout, std::uint64_t count,
                   std::optional<std::size_t> float_colour, CloudBuilder& builder) {
  lines.file().check_claim(count, 3, "points");
  builder.expect(count);
  builder.original().rows = RowForm();
  RecordKeeper keeper(builder.original());
  std::vector<double> values(layout.fields.size());
  Cells cells;
  for (std::uint64_t point = 0; point < count; ++point) {
    std::optional<std::string_view> words = lines.next_uncommented();
    if (!words) {
      lines.file().fail("it is cut off after " + count_text(point) + " of its " +
                        counted(count, "point"));
    }
    const std::string_view row = *words;
    cells.clear();
    for (std::size_t field = 0; field < values.size(); ++field) {
      for (std::size_t element = 0; element < layout.fields[field].values; ++element) {
        std::string_view word = cells.emplace_back(take_word(*words));
        const double value = lines.take_number(word);
        values[field] = element == 0 ? value : values[field];
      }
    }
    if (!words->empty()) {
      lines.fail("the row has more values than the header declares");
    }
    builder.add([&](std::size_t field) {
      return field == float_colour ? packed_colour_of(values[field]) : values[field];
    });
    keeper.keep_row({}, row, cells, builder.points().back());
  }
  if (lines.next_uncommented()) {
    lines.fail("it holds more than the " + counted(count, "point") + " that its header declares");
  }
}

void read_pcd_compressed(InputFile& file, const RecordLayout& layout, std::uint64_t count,
                         CloudBuilder& builder) {
  builder.expect(count);
  const auto packed_size = load<std::uint32_t>(file.take(4));
  const auto size = load<std::uint32_t>(file.take(4));
  if (size != count * layout.bytes) {
    file.fail("its header claims " + counted(count, "point") + ", but its compressed data holds " +
              count_text(size / layout.bytes));
  }
  read_columns(file, expand_lzf(file, packed_size, size), builder);
}

}  // namespace

Cloud read_pcd(InputFile& file, const ReadOptions& /*options*/) {
  LineReader lines(file);
  PcdHeader header = read_pcd_header(lines);
  RecordLayout layout = pcd_layout(header, file);
  const std::uint64_t count = pcd_point_count(header, file);

  PointFields fields = layout.named_fields();
  const std::vector<std::string> names = layout.plain_names();
  std::optional<std::size_t> float_colour;
  for (std::size_t field = 0; field < layout.fields.size(); ++field) {
    Scalar& scalar = layout.fields[field].scalar;
    if (is_one_of(names[field], {"rgb", "rgba"}) && scalar.size == 4) {
      fields.packed_colour = field;
      float_colour = scalar.kind == 'f' ? std::optional(field) : std::nullopt;
      scalar.kind = 'u';
    }
  }
  CloudBuilder builder(file, fields, layout);
  const std::string storage = lower_case(header["data"].front());
  if (storage == "ascii") {
    read_pcd_text(lines, layout, count, float_colour, builder);
  } else if (storage == "binary") {
    read_records(file, count, builder);
    check_no_more_records(file, count, file.size(), builder.original());
  } else if (storage == "binary_compressed") {
    read_pcd_compressed(file, layout, count, builder);
  } else {
    lines.fail("DATA must be ascii, binary or binary_compressed, not " + excerpt(storage));
  }
  const PcdFrame frame{header["fields"], header["type"], pcd_viewpoint(header["viewpoint"])};
  builder.original().frame = frame;
  builder.original().grid = pcd_grid(header, count);
  if (frame.viewpoint) {
    builder.original().notes.emplace_back(
        "Its VIEWPOINT was taken for the scanner's pose, and not applied to the points.");
  }
  Cloud cloud = builder.finish();
  if (frame.viewpoint) {
    cloud.viewpoint = Vector3(frame.viewpoint->data());
  }
  return cloud;
}

}  // namespace certalign::io
