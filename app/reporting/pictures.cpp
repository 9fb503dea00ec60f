#include "app/reporting/pictures.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "app/reporting/canvas.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/mesh/mesh_section.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"

namespace certalign::reporting {

namespace {

constexpr std::uint32_t source_ink = 0xe8920c;
constexpr std::uint32_t target_ink = 0x2f7de1;

std::string three_text(const Vector3& values, int digits) {
  return "(" + rounded_text(values.x() + 0.0, digits) + ", " +
         rounded_text(values.y() + 0.0, digits) + ", " + rounded_text(values.z() + 0.0, digits) +
         ")";
}

/// Empty if no point lies in the slab.
std::optional<Picture> section_of(const SectionView& section, const DeviationMap& map,
                                  const Subject& subject) {
  const measure::Slab& slab = section.slab;
  std::array<std::vector<Vector3>, 2> sides;
  const auto is_inside = [&](const Vector3& point) { return slab.contains(point); };
  std::ranges::copy_if(map.points, std::back_inserter(sides[0]), is_inside);
  const auto lines = measure::section_lines(*subject.target, {}, slab);
  for (const auto& [from, to] : lines) {
    sides[1].insert(sides[1].end(), {from, to});
  }
  if (subject.target->triangles.empty()) {
    std::ranges::copy_if(subject.target->points, std::back_inserter(sides[1]), is_inside);
  }
  if (sides[0].empty() && sides[1].empty()) {
    return std::nullopt;
  }
  PointRaster raster(axes_facing(slab.normal, section.up),
                     sides[sides[0].empty() || !lines.empty() ? 1 : 0], 190.0);
  // The smaller dots go on top, so that both show where the scans coincide.
  for (const Vector3& point : lines.empty() ? sides[1] : std::span<const Vector3>()) {
    raster.add(point, target_ink, 5, 0.0F);
  }
  for (const Vector3& point : sides[0]) {
    raster.add(point, source_ink, lines.empty() ? 3 : 5, 1.0F);
  }
  for (const auto& [from, to] : lines) {
    raster.add_line(from, to, target_ink, 2);
  }
  return std::move(raster).picture(
      caption_of(section, subject.unit) + " The source is orange and the target blue.",
      subject.unit);
}

}  // namespace

std::uint32_t deviation_colour(double deviation, double range,
                               const std::optional<ToleranceBand>& tolerance) {
  if (std::isnan(deviation) || (tolerance && tolerance->holds(deviation))) {
    return std::isnan(deviation) ? measure::not_compared_colour : measure::within_tolerance_colour;
  }
  const double place = std::clamp(4.0 + 4.0 * deviation / range, 0.0, 7.999);
  const auto stop = static_cast<std::size_t>(place);
  std::uint32_t colour = 0;
  for (const int shift : {0, 8, 16}) {
    colour |= static_cast<std::uint32_t>(std::lerp(
                  (measure::deviation_ramp.at(stop) >> shift) & 255,
                  (measure::deviation_ramp.at(stop + 1) >> shift) & 255, place - std::floor(place)))
              << shift;
  }
  return colour;
}

Picture histogram_of(const DeviationMap& map, const Subject& subject) {
  constexpr int bins = 61;
  std::vector<double> counts(bins);
  for (const double deviation : map.deviations) {
    if (!std::isnan(deviation)) {
      ++counts[static_cast<std::size_t>(
          std::clamp((0.5 + 0.5 * deviation / map.range) * bins, 0.0, bins - 1.0))];
    }
  }
  const auto draw = [counts, range = map.range, tolerance = subject.tolerance,
                     unit = subject.unit](Canvas& canvas) {
    const Area plot{30.0, 2.0, content_width - 60.0, 90.0};
    const double step = plot.width / bins;
    for (int bin = 0; bin < bins; ++bin) {
      const double height = plot.height * counts[bin] / std::ranges::max(counts);
      const Area bar{plot.x + step * bin, plot.y + plot.height - height, step, height};
      const std::uint32_t colour =
          deviation_colour(range * ((2.0 * bin + 1.0) / bins - 1.0), range, tolerance);
      canvas.fill(bar, rule_ink);
      canvas.fill({bar.x + 0.4, bar.y + 0.4, step - 0.8, std::max(height - 0.4, 0.0)}, colour);
      canvas.fill({bar.x, plot.y + plot.height + 2.0, step + 0.3, 5.0}, colour);
    }
    for (const double share : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
      canvas.write(
          {plot.x + 0.5 * (share + 1.0) * plot.width - 30.0, plot.y + plot.height + 9.0, 60.0},
          length_text(share * range, unit), {.size = 7.5, .colour = muted_ink, .is_centred = true});
    }
  };
  return {std::string(
              "How many points have each deviation. The outermost bars include all beyond them.") +
              (subject.tolerance ? " Green is within the tolerance." : ""),
          114.0, draw};
}

Vector3 long_direction_of(std::span<const Vector3> points) {
  const Vector3 centre = extent_of(points).centre;
  Matrix3 scatter = Matrix3::Zero();
  for (const Vector3& point : points) {
    const Vector3 level = (point - centre).cwiseProduct(Vector3(1.0, 1.0, 0.0));
    scatter += level * level.transpose();
  }
  const Vector3 along =
      scatter.isZero(0.0) ? Vector3::UnitX() : Vector3(principal_axes(scatter).axes.col(2));
  return along.x() < 0.0 ? Vector3(-along) : along;
}

std::vector<SectionView> usual_sections(std::span<const Vector3> points, const Vector3& along,
                                        double voxel) {
  const Extent extent = extent_of(points);
  const Vector3 across = Vector3::UnitZ().cross(along);
  const double thickness = rounded_length(std::max(0.04 * extent.radius, 0.7 * voxel));
  std::vector<double> heights;
  for (const Vector3& point : points) {
    heights.push_back(point.z());
  }
  // Halfway up, since the median of a room lies in its floor.
  const Vector3 halfway(extent.centre.x(), extent.centre.y(),
                        0.5 * (quantile(heights, 0.03) + quantile(heights, 0.97)));
  return {{"Long section", {extent.centre, -across, thickness}, Vector3::UnitZ()},
          {"Cross section", {extent.centre, along, thickness}, Vector3::UnitZ()},
          {"Level section", {halfway, Vector3::UnitZ(), thickness}, across}};
}

std::string caption_of(const SectionView& section, const std::string& unit) {
  return section.name + ", " + length_text(section.slab.thickness, unit) + " thick, through " +
         three_text(section.slab.centre, 8) + " and across " + three_text(section.slab.normal, 2) +
         ".";
}

std::vector<Picture> views_of(const DeviationMap& map, const Subject& subject,
                              const RunControl& control) {
  std::vector<Vector3> overlap;
  for (std::size_t at = 0; at < map.points.size(); ++at) {
    if (!std::isnan(map.deviations[at])) {
      overlap.push_back(map.points[at]);
    }
  }
  overlap = sample_of(overlap.empty() ? map.points : overlap, 20'000);
  // A model is cut along its own axes.
  const Vector3 along =
      subject.target->triangles.empty() ? long_direction_of(overlap) : Vector3::UnitX();
  const Vector3 across = Vector3::UnitZ().cross(along);

  PointRaster plan(axes_facing(Vector3::UnitZ(), across), overlap, 330.0);
  const int size = static_cast<int>(
      std::clamp(1100.0 / std::sqrt(static_cast<double>(map.points.size())), 2.0, 8.0));
  constexpr float farthest = -std::numeric_limits<float>::max();
  for (const Vector3& point :
       sample_of(surface::with_sampled_faces(subject.target, control)->points, 500'000)) {
    plan.add(point, 0xe6e8ec, size, farthest);
  }
  for (std::size_t at = 0; at < map.points.size(); ++at) {
    const float deviation = map.deviations[at];
    plan.add(map.points[at], deviation_colour(deviation, map.range, subject.tolerance), size,
             std::isnan(deviation) ? std::optional(0.5F * farthest) : std::nullopt);
  }
  for (const Label& label : map.labels) {
    plan.add_label(label, true);
  }
  std::vector<Picture> pictures;
  pictures.push_back(
      std::move(plan).picture("Plan: the source from above, in the colours of the histogram. It is "
                              "grey where it was not compared, "
                              "and the target lies pale behind it.",
                              subject.unit));

  std::vector<SectionView> sections =
      usual_sections(overlap, along, subject.report.voxel.value_or(0.0));
  if (const std::optional<measure::Slab>& slab = subject.section) {
    sections.insert(
        sections.begin(),
        {"Chosen section", *slab, std::abs(slab->normal.z()) > 0.9 ? across : Vector3::UnitZ()});
  }
  for (const SectionView& section : sections) {
    if (auto picture = section_of(section, map, subject)) {
      pictures.push_back(std::move(*picture));
    }
  }
  return pictures;
}

}  // namespace certalign::reporting
