#include "engine/measure/deviation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::measure {

namespace {

std::vector<double> sizes_of(std::span<const float> deviations) {
  std::vector<double> sizes;
  for (const float deviation : deviations) {
    if (!std::isnan(deviation)) {
      sizes.push_back(std::abs(deviation));
    }
  }
  return sizes;
}

}  // namespace

Deviations deviations_of(std::span<const Vector3> points, const SurfaceDistance& surface_distance,
                         const Pose& pose, const RunControl& control) {
  Deviations made{.values = std::vector(points.size(), std::numeric_limits<float>::quiet_NaN()),
                  .max_distance = surface_distance.max_distance(),
                  .max_distance_is_given = surface_distance.max_distance_is_given(),
                  .positive_side = surface_distance.positive_side()};
  std::vector<Coverage> coverages(points.size());
  const std::vector<std::uint32_t> order = surface::spatial_order(points);
  for_each_block(points.size(), 512, control, [&](std::size_t begin, std::size_t end) {
    for (const std::uint32_t at : std::span(order).subspan(begin, end - begin)) {
      const Distance distance = surface_distance.distance_of(points[at], pose);
      coverages[at] = distance.coverage;
      if (distance.coverage == Coverage::measured) {
        made.values[at] = static_cast<float>(distance.value);
      }
    }
  });
  const auto count = [&](Coverage coverage) {
    return static_cast<std::size_t>(std::ranges::count(coverages, coverage));
  };
  made.not_compared = {count(Coverage::beyond_edge), count(Coverage::hidden),
                       count(Coverage::no_surface)};
  return made;
}

std::vector<DistanceSample> readings_of(std::span<const Vector3> points,
                                        const SurfaceDistance& surface_distance, const Pose& pose,
                                        const RunControl& control) {
  std::vector<std::optional<DistanceSample>> tried(points.size());
  for_each_block(points.size(), 256, control.silent(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      tried[at] = surface_distance.read(points[at], pose);
    }
  });
  std::vector<DistanceSample> readings;
  for (const std::optional<DistanceSample>& reading : tried) {
    if (reading) {
      readings.push_back(*reading);
    }
  }
  return readings;
}

std::optional<Deviation> summary_of(const Deviations& deviations,
                                    const std::optional<ToleranceBand>& tolerance) {
  Census census{.not_compared = deviations.not_compared, .positive_side = deviations.positive_side};
  Deviation summary;
  std::vector<double> near;
  near.reserve(deviations.values.size());
  std::size_t within = 0;
  for (const double value : deviations.values) {
    if (std::abs(value) <= deviations.max_distance) {
      near.push_back(value);
      summary.mean += value;
      summary.rms += value * value;
    } else if (std::isnan(value)) {
      continue;
    } else if (deviations.max_distance_is_given) {
      ++census.not_compared.beyond_max_distance;
      continue;
    }
    census.min = census.measured == 0 ? value : std::min(census.min, value);
    census.max = census.measured == 0 ? value : std::max(census.max, value);
    ++census.measured;
    within += tolerance && tolerance->holds(value) ? 1 : 0;
  }
  const std::size_t covered = census.measured + census.not_compared.beyond_max_distance;
  if (covered == 0) {
    return std::nullopt;
  }
  if (tolerance) {
    census.acceptance = {*tolerance, static_cast<double>(within) / static_cast<double>(covered),
                         within == covered};
  }
  summary.census = std::move(census);
  summary.compared = near.size();
  const auto count = static_cast<double>(std::max<std::size_t>(near.size(), 1));
  summary.mean /= count;
  summary.rms = std::sqrt(summary.rms / count);
  for_each_block(2, 1, {}, [&](std::size_t which, std::size_t /*end*/) {
    if (which == 0) {
      summary.median = quantile(near, 0.5);
    } else {
      std::vector<double> sizes(near.size());
      std::ranges::transform(near, sizes.begin(), [](double value) { return std::abs(value); });
      summary.p95 = quantile(std::move(sizes), 0.95);
    }
  });
  return summary;
}

std::optional<std::array<std::size_t, 2>> extremes_of(std::span<const float> values) {
  std::optional<std::array<std::size_t, 2>> found;
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (!std::isnan(values[at])) {
      const auto [least, most] = found.value_or(std::array{at, at});
      found = {values[at] < values[least] ? at : least, values[at] > values[most] ? at : most};
    }
  }
  return found;
}

std::string tolerance_text(const ToleranceBand& tolerance, std::string_view unit) {
  return tolerance.low == -tolerance.high ? "within ±" + length_text(tolerance.high, unit)
                                          : "between " + length_text(tolerance.low, unit) +
                                                " and " + length_text(tolerance.high, unit);
}

double rms_of_fit(std::span<const float> deviations) {
  std::vector<double> sizes = sizes_of(deviations);
  const double farthest = 6.0 * quantile(sizes, 0.5);
  std::erase_if(sizes, [farthest](double size) { return size > farthest; });
  double squares = 0.0;
  for (const double size : sizes) {
    squares += size * size / static_cast<double>(sizes.size());
  }
  return std::sqrt(squares);
}

double natural_range(const Deviation& deviation) {
  const double least = std::max(1.5 * deviation.p95, 1e-9);
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 1.5, 2.0, 3.0, 5.0, 7.5}) {
    if (factor * decade >= least) {
      return factor * decade;
    }
  }
  return 10.0 * decade;
}

std::string within_text(const Acceptance& acceptance) {
  return rounded_text(std::floor(10'000.0 * acceptance.within) / 100.0, 5) + "%";
}

std::string not_compared_text(const Census& census) {
  const NotCompared& left = census.not_compared;
  std::vector<std::string> causes;
  for (const auto& [count, cause] : {std::pair(left.beyond_edge, " past its edge"),
                                     {left.hidden, " on surfaces that only one scanner could see"},
                                     {left.no_surface, " where its points form no surface"}}) {
    if (count > 0) {
      causes.push_back(count_text(count) + cause);
    }
  }
  std::string text;
  if (!causes.empty()) {
    text = "The target does not cover " + percent_text(census.share_not_covered()) +
           " of the points: " + listed(causes, "and") + ".";
  }
  if (left.beyond_max_distance > 0) {
    text += (text.empty() ? "" : " ") + counted(left.beyond_max_distance, "point") +
            " lay beyond the maximum distance, and fail any tolerance.";
  }
  return text;
}

}  // namespace certalign::measure
