#include "engine/assess/causes/cause.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::assess {

std::optional<std::string> units_hint(const Cloud& source, const Cloud& target) {
  const double ratio = extent_of(source.points).radius / extent_of(target.points).radius;
  const double factor = std::max(ratio, 1.0 / ratio);
  // Scans of one scene differ severalfold in size, so a smaller factor says nothing about units.
  if (!std::isnormal(ratio) || factor < 50.0) {
    return std::nullopt;
  }
  const std::string larger = ratio > 1.0 ? "source" : "target";
  const std::string smaller = ratio > 1.0 ? "target" : "source";
  std::string guess = "they may be in different units";
  if (factor < 5000.0) {
    guess = "the " + larger + " may be in " + (factor < 250.0 ? "centimetres" : "millimetres") +
            " and the " + smaller + " in metres";
  }
  return "The " + larger + " is about " +
         count_text(static_cast<std::size_t>(rounded_length(std::min(factor, 1e15)))) +
         " times the size of the " + smaller + ": " + guess +
         ". Convert one of them, or choose the motion 'similarity'.";
}

namespace {

struct UnitPair {
  double factor;
  const char* small;
  const char* large;
};

constexpr std::array unit_pairs{
    UnitPair{1000.0, "millimetres", "metres"},    UnitPair{100.0, "centimetres", "metres"},
    UnitPair{10.0, "millimetres", "centimetres"}, UnitPair{1.0 / 0.3048, "feet", "metres"},
    UnitPair{25.4, "millimetres", "inches"},      UnitPair{1.0 / 0.0254, "inches", "metres"}};

/// A site spans a small part of a degree, far from zero, while its heights vary by metres.
bool looks_like_degrees(std::span<const Vector3> points) {
  const Box3 box = bounding_box(sample_of(points, 5000));
  const Vector3 farthest = box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs());
  const double across = box.sizes().head<2>().maxCoeff();
  return !points.empty() && farthest.head<2>().maxCoeff() <= 360.0 &&
         farthest.head<2>().minCoeff() <= 90.0 && across > 0.0 && across < 0.5 &&
         farthest.head<2>().maxCoeff() > 100.0 * across && box.sizes().z() > 50.0 * across;
}

}  // namespace

Cause scale_cause(double scale) {
  const double factor = std::max(scale, 1.0 / scale);
  Cause cause{.reason = "The target's distances are " + rounded_text(scale, factor < 1.5 ? 4 : 3) +
                        " times the source's",
              .advice = "Rescale one of them, or choose the motion 'similarity'.",
              .at_best = factor < 1.2 ? Verdict::ambiguous : Verdict::none};
  for (const auto& [known, small, large] : unit_pairs) {
    if (std::abs(factor / known - 1.0) < 0.02) {
      cause.reason += std::string(", as if the source were in ") + (scale > 1.0 ? large : small) +
                      " and the target in " + (scale > 1.0 ? small : large) + ".";
      return cause;
    }
  }
  cause.reason += ": that scale fits far better than none.";
  return cause;
}

Cause mirror_cause() {
  return {.reason =
              "A mirror image fits far better than any pose: one side has two axes swapped, or one "
              "reversed.",
          .advice = "Check the order of its columns, such as northing before easting."};
}

std::optional<Cause> degrees_cause(std::span<const Vector3> source,
                                   std::span<const Vector3> target) {
  const bool from = looks_like_degrees(source);
  const bool to = looks_like_degrees(target);
  if (!from && !to) {
    return std::nullopt;
  }
  const char* side = from ? "The source's" : "The target's";
  return Cause{
      .reason = std::string(from && to ? "The" : side) +
                " coordinates look like longitude and latitude, and degrees are not lengths.",
      .advice = "Project them first, to UTM or a local grid."};
}

std::span<const double> unit_factors() {
  static const std::vector<double> factors = [] {
    std::vector<double> both_ways;
    for (const UnitPair& units : unit_pairs) {
      both_ways.insert(both_ways.end(), {units.factor, 1.0 / units.factor});
    }
    return both_ways;
  }();
  return factors;
}

Assessment with_cause(Assessment assessment, const std::optional<Cause>& cause) {
  return cause ? verify::limited_to(cause->at_best, std::move(assessment), cause->reason,
                                    cause->advice)
               : assessment;
}

}  // namespace certalign::assess
