#include "engine/io/clouds/cloud_builder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/geometry/random.hpp"
#include "engine/io/limits.hpp"

namespace certalign::io {
namespace {

/// The least value on an axis, how often it comes, and the next one up.
struct AxisEnd {
  double value = std::numeric_limits<double>::infinity();
  double next = value;
  std::size_t repeats = 0;

  void add(double other) {
    if (other < value) {
      next = value;
      value = other;
      repeats = 1;
    } else if (other == value) {
      ++repeats;
    } else {
      next = std::min(next, other);
    }
  }
};

bool is_among(double value, std::initializer_list<double> fills) {
  // A float holds only seven digits of them.
  return std::ranges::any_of(
      fills, [value](double fill) { return std::abs(value - fill) < 1e-7 * std::abs(fill); });
}

/// `range` is that of the other values. The rarer fills could be true coordinates, so they need
/// more to show for it.
bool is_fill(double value, const AxisEnd& end, double range) {
  const double gap = end.next - end.value;
  if (!std::isfinite(gap)) {
    return false;
  }
  if (is_among(value, {-9999, -9999.9, -9999.99, -99999, -999999, -9999999, -32767, -32768})) {
    return gap > 0.25 * range;
  }
  return is_among(value, {-999, -999.25, -999.9, 9999, 99999, 999999, 32767, 65535}) &&
         end.repeats >= 3 && range > 0.0 && gap > 2.0 * range;
}

}  // namespace

bool is_huge_fill(double value) {
  const double size = std::abs(value);
  return (size > 9.9e36 && size < 3.41e38) || (size > 1.79e308 && std::isfinite(size));
}

NoReturnMarks::NoReturnMarks(std::span<const Vector3> points) {
  std::array<AxisEnd, 3> lows;
  std::array<AxisEnd, 3> highs;  // Of the negated values.
  std::size_t origins = 0;
  for (const Vector3& point : points) {
    origins += point.isZero(0.0) ? 1 : 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(point[axis]) < 1e36) {
        lows[axis].add(point[axis]);
        highs[axis].add(-point[axis]);
      } else if (is_huge_fill(point[axis]) && fills_[axis].empty()) {
        fills_[axis].push_back(point[axis]);
      }
    }
  }
  origin_ = origins >= 3 && origins < points.size();
  for (int axis = 0; axis < 3; ++axis) {
    const auto& [low, high] = std::pair(lows[axis], highs[axis]);
    if (is_fill(low.value, low, -high.value - low.next)) {
      fills_[axis].push_back(low.value);
    }
    if (is_fill(-high.value, high, -high.next - low.value)) {
      fills_[axis].push_back(-high.value);
    }
  }
}

bool NoReturnMarks::marks(const Vector3& point) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (is_huge_fill(point[axis]) || std::ranges::count(fills_[axis], point[axis]) > 0) {
      return true;
    }
  }
  return origin_ && point.isZero(0.0);
}

std::string NoReturnMarks::text() const {
  std::vector<std::string> found;
  if (origin_) {
    found.emplace_back("0 0 0");
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (const double fill : fills_[axis]) {
      found.push_back("xyz"[axis] + (" = " + rounded_text(fill, 7)));
    }
  }
  return found.empty() ? "" : listed(found, "or");
}

namespace {

/// Zero for what a float cannot hold.
float finite_float(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : 0.0F;
}

std::uint8_t colour_byte(double value) {
  // std::lround is a library call on baseline x86-64.
  return value > 0.0
             ? static_cast<std::uint8_t>((static_cast<int>(2.0 * std::min(value, 255.0)) + 1) / 2)
             : 0;
}

template <typename Value>
void keep_where(std::vector<Value>& values, const std::vector<bool>& kept) {
  std::size_t count = 0;
  for (std::size_t point = 0; point < values.size(); ++point) {
    if (kept[point]) {
      values[count++] = values[point];
    }
  }
  values.resize(count);
}

}  // namespace

void check_point_count(const InputFile& file, std::uint64_t count) {
  if (count > limits::points) {
    file.fail("it claims " + counted(count, "point") + ", past the limit of " +
              count_text(limits::points));
  }
}

CloudBuilder::CloudBuilder(const InputFile& file, const PointFields& fields, RecordLayout layout)
    : file_(file),
      fields_(fields),
      colour_range_(std::max(fields.full_colour, fields.colours_are_whole ? 255.0 : 1.0)) {
  if (!fields.position) {
    file.fail("its points have no fields called x, y and z");
  }
  original_->roles = fields;
  original_->layout = std::move(layout);
}

void CloudBuilder::expect(std::uint64_t count) {
  check_point_count(file_, count);
  expected_ = count;
}

void CloudBuilder::make_room() {
  constexpr std::size_t trial = 65536;
  const std::size_t size = cloud_.size();
  std::size_t room = std::max<std::size_t>(2 * size, 256);
  if (size >= trial && expected_ > size) {
    room = expected_;
  } else if (size >= trial && estimates_) {
    const std::size_t estimate = size * (file_.size() / 64) / (file_.position() / 64);
    if (estimate > limits::points + limits::points / 4) {
      file_.fail("it has about " + counted(estimate, "point") + ", past the limit of " +
                 count_text(limits::points));
    }
    room = estimate + estimate / 8;
  }
  if (size >= limits::points) {
    file_.fail("it has more than the limit of " + counted(limits::points, "point"));
  }
  room = std::min(room, limits::points);
  cloud_.points.reserve(room);
  cloud_.colours.reserve(fields_.colour || fields_.packed_colour ? room : 0);
  cloud_.intensities.reserve(fields_.intensity ? room : 0);
  cloud_.normals.reserve(fields_.normal ? room : 0);
}

void CloudBuilder::add_position(const Vector3& position) {
  if (cloud_.size() == cloud_.points.capacity()) {
    make_room();
  }
  if (const double reach = position.cwiseAbs().maxCoeff();
      reach > limits::coordinate && position.allFinite() && !is_huge_fill(reach)) {
    file_.fail("a coordinate of " + rounded_text(reach) + " is past the limit of " +
                   rounded_text(limits::coordinate) + ". The file may be damaged",
               "point " + std::to_string(cloud_.size() + 1));
  }
  cloud_.points.push_back(position);
}

void CloudBuilder::add_colour(const Vector3& colour) {
  const double brightest = std::max({colour.x(), colour.y(), colour.z()});
  // A share that rounding has pushed just past one is still a share.
  if (brightest > 1.002 * colour_range_ && colour_range_ < 65535.0) {
    const double range = brightest > 256.0 ? 65535.0 : 255.0;
    for (Colour& earlier : cloud_.colours) {
      for (std::uint8_t& channel : earlier) {
        channel = colour_byte(channel * colour_range_ / range);
      }
    }
    colour_range_ = range;
  }
  Colour& bytes = cloud_.colours.emplace_back();
  for (int channel = 0; channel < 3; ++channel) {
    const double value = colour[channel];
    // Programs widen a byte to 16 bits by a factor of 256, as LAS asks, or of 257.
    const bool is_wide = colour_range_ == 65535.0;
    const double byte = is_wide ? std::floor(value / 256.0) : value * 255.0 / colour_range_;
    bytes[channel] = colour_byte(byte);
    original_->roles.full_colour = is_wide ? colour_range_ : original_->roles.full_colour;
    original_->has_fine_colours |= is_wide ? value != 256.0 * byte && value != 257.0 * byte
                                           : std::abs(byte - bytes[channel]) > 0.02;
  }
}

void CloudBuilder::leave_out(std::size_t point, Absence why) { left_out_.emplace_back(point, why); }

void CloudBuilder::add_packed_colour(double packed) {
  const std::int64_t bits = std::abs(packed) < 5e9 ? static_cast<std::int64_t>(packed) : 0;
  cloud_.colours.push_back({static_cast<std::uint8_t>(bits >> 16),
                            static_cast<std::uint8_t>(bits >> 8), static_cast<std::uint8_t>(bits)});
}

void CloudBuilder::add_intensity(double intensity) {
  cloud_.intensities.push_back(finite_float(intensity));
}

Eigen::Vector3f CloudBuilder::normal_of(const Vector3& normal) {
  return {finite_float(normal.x()), finite_float(normal.y()), finite_float(normal.z())};
}

void CloudBuilder::set_normal(std::size_t point, const Vector3& normal) {
  cloud_.normals.resize(cloud_.size(), Eigen::Vector3f::Zero());
  cloud_.normals[point] = normal_of(normal);
}

void CloudBuilder::add_face(std::span<const double> corners) {
  for (const double corner : corners) {
    if (std::isnan(corner) || corner < 0.0 || corner >= static_cast<double>(limits::points)) {
      file_.fail("a face refers to vertex " + exact_text(corner) + ", which does not exist");
    }
  }
  if (cloud_.triangles.size() + corners.size() > limits::triangles) {
    file_.fail("it has more than the limit of " + counted(limits::triangles, "triangle"));
  }
  const auto at = [&](std::size_t corner) { return static_cast<std::uint32_t>(corners[corner]); };
  for (std::size_t last = 2; last < corners.size(); ++last) {
    cloud_.triangles.push_back({at(0), at(last - 1), at(last)});
  }
}

void CloudBuilder::find_gaps() {
  // A mesh's faces vouch for its vertices.
  const NoReturnMarks fills(cloud_.triangles.empty() ? points() : std::span<const Vector3>());
  original_->fill_values = fills.text();
  file_.throw_if_cancelled();
  auto stated = left_out_.begin();
  for (std::uint32_t record = 0; record < cloud_.size(); ++record) {
    const Vector3& point = cloud_.points[record];
    if (stated != left_out_.end() && stated->first == record) {
      original_->gaps.push_back({record, (stated++)->second, point});
    } else if (!point.allFinite()) {
      original_->gaps.push_back({record, Absence::not_finite, point});
    } else if (fills.marks(point)) {
      original_->gaps.push_back({record, Absence::no_return, point});
    }
    if (record % 65536 == 0) {
      file_.throw_if_cancelled();
    }
  }
  cloud_.dropped = original_->gaps.size();
  cloud_.original = original_;
}

void CloudBuilder::drop_gaps() {
  std::vector<bool> kept(cloud_.size(), true);
  for (const Gap& gap : original_->gaps) {
    kept[gap.record] = false;
  }
  cloud_.triangles = triangles_among(std::move(cloud_.triangles), kept);
  keep_where(cloud_.points, kept);
  file_.throw_if_cancelled();
  keep_where(cloud_.colours, kept);
  keep_where(cloud_.intensities, kept);
  keep_where(cloud_.normals, kept);
}

Cloud CloudBuilder::finish() {
  find_gaps();
  if (cloud_.size() == 0) {
    file_.fail("it holds no points");
  }
  if (cloud_.size() == cloud_.dropped) {
    file_.fail("none of its points is finite and valid: it holds " + dropped_text(cloud_));
  }
  for (const Triangle& triangle : cloud_.triangles) {
    if (std::ranges::max(triangle) >= cloud_.size()) {
      file_.fail("a face refers to a vertex beyond the " + count_text(cloud_.size()) +
                 " that there are");
    }
  }
  if (!cloud_.normals.empty()) {
    cloud_.normals.resize(cloud_.size(), Eigen::Vector3f::Zero());
  }
  if (cloud_.dropped > 0) {
    drop_gaps();
  }
  // Formats with a fixed record write black where they have no colour.
  if (std::ranges::all_of(cloud_.colours,
                          [](const Colour& colour) { return colour == Colour{}; })) {
    cloud_.colours = std::vector<Colour>();
  }
  return std::move(cloud_);
}

}  // namespace certalign::io
