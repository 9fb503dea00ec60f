#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/io/formats/binary/records.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/text/words.hpp"

// The format has no header, so only its values can show that a .bin file is something else.

namespace certalign::io {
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

/// How much a float differs, on average, from the one `stride` places on.
double mean_step(std::string_view bytes, std::size_t stride) {
  double sum = 0.0;
  double steps = 0.0;
  for (std::size_t at = 0; at + 4 * stride + 4 <= bytes.size(); at += 4) {
    const float step = std::abs(load<float>(&bytes[at]) - load<float>(&bytes[at + 4 * stride]));
    if (std::isfinite(step)) {
      sum += step;
      steps += 1.0;
    }
  }
  return sum / std::max(steps, 1.0);
}

/// Other data sets keep three to seven floats a point in .bin files. A value is most like the same
/// field of the next point, which shows the true length. Multiples of four cannot be told this way,
/// since some scanners alternate between two beams.
void check_point_length(const InputFile& file, std::string_view start, std::size_t length) {
  const auto is_negative = [](float value) { return value < 0.0F; };
  const bool lacks_intensity = share_of_floats(start, 3, length, is_negative) > 0.1;
  double go_to_animation_step = (lacks_intensity ? 1.0 : 0.5) * mean_step(start, length);
  std::size_t likely_length = length;
  for (const std::size_t other : {3, 5, 6, 7}) {
    if (start.size() < 1024 || file.size() % (4 * other) != 0) {
      continue;
    }
    if (const double step = mean_step(start, other); step < go_to_animation_step) {
      likely_length = other;
      go_to_animation_step = 0.8 * step;  // Points of three fit a stride of six about as well.
    }
  }
  if (likely_length != length) {
    file.fail("it seems to have " + count_text(likely_length) +
              " values a point, so it is not a KITTI scan. Save it as NPY, which keeps the shape");
  }
  if (lacks_intensity && file.size() % 12 == 0) {
    file.fail("its fourth values are not intensities, so it is not a KITTI scan");
  }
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
  check_point_length(file, start, layout.fields.size());
  CloudBuilder builder(file, layout.named_fields(), layout);
  read_records(file, file.size() / layout.bytes, builder);
  return builder.finish();
}

}  // namespace certalign::io
