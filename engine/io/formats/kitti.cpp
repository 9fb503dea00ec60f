#include <algorithm>
#include <cmath>

#include "engine/core/text.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/formats/records.hpp"
#include "engine/io/text/words.hpp"

// The format has no header, so only its values can show that a .bin file is something else.

namespace certalign {
namespace {

/// The share of every `stride`th float, from the `first`, that passes the test.
template <typename Test>
double share_of_floats(std::string_view bytes, std::size_t first, std::size_t stride, Test test) {
  double passed = 0.0;
  double all = 0.0;
  for (std::size_t at = 4 * first; at + 4 <= bytes.size(); at += 4 * stride) {
    passed += test(load<float>(&bytes[at])) ? 1.0 : 0.0;
    all += 1.0;
  }
  return all > 0.0 ? passed / all : 0.0;
}

/// nuScenes adds the laser's number as a fifth value.
bool has_ring_numbers(std::string_view start) {
  const auto is_ring = [](float value) {
    return value >= 0.0F && value < 256.0F && value == std::floor(value);
  };
  return share_of_floats(start, 4, 5, is_ring) == 1.0 &&
         share_of_floats(start, 0, 5, is_ring) < 0.1 && start.size() >= 400;
}

bool is_all_ascii_text(std::string_view start) {
  return std::ranges::all_of(start, [](char letter) {
    return (letter >= ' ' && letter <= '~') || letter == '\n' || letter == '\r' || letter == '\t';
  });
}

}  // namespace

Cloud read_kitti(InputFile& file, const ReadOptions& /*options*/) {
  const std::string_view start = file.peek(65536).substr(0, 65536);
  const auto is_wild = [](float value) {
    return std::isfinite(value) && value != 0.0F &&
           (std::abs(value) > 1e8F || std::abs(value) < 1e-20F);
  };
  if (is_all_ascii_text(start) || share_of_floats(start, 0, 1, is_wild) > 0.02) {
    file.fail("its values are not KITTI's 32-bit x, y, z and intensity");
  }
  RecordLayout layout;
  for (const char* name : {"x", "y", "z", "intensity"}) {
    layout.append(name, {});
  }
  if (lower_case(file.name()).ends_with(".pcd.bin") || has_ring_numbers(start)) {
    layout.append("ring", {});
  }
  if (file.size() % layout.bytes != 0) {
    file.fail("its " + counted(file.size(), "byte") + " are not whole points of " +
              count_text(layout.bytes) + ". It is cut off, or is not a KITTI scan");
  }
  const auto is_negative = [](float value) { return value < 0.0F; };
  if (file.size() % 12 == 0 && share_of_floats(start, 3, layout.fields.size(), is_negative) > 0.1) {
    file.fail("its fourth values are not intensities, so it is not a KITTI scan");
  }
  CloudBuilder builder(file, layout.named_fields());
  read_records(file, layout, file.size() / layout.bytes, builder);
  return builder.finish();
}

}  // namespace certalign
