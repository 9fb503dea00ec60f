#include "app/reporting/survey_pictures.hpp"

#include <algorithm>
#include <cmath>

#include "app/reporting/phrases.hpp"
#include "app/reporting/pictures.hpp"
#include "engine/surveying/output/scan_colours.hpp"

namespace certalign::reporting {
namespace {

using Scans = std::span<const surveying::ScanDeviations>;

Picture plan_with_links(const SurveySubject& subject, std::size_t group, Scans scans,
                        PointRaster raster) {
  const surveying::Survey& survey = subject.survey;
  const auto station = [&](std::size_t scan) {
    return survey.scans[scan].pose(
        survey.scans[scan].position.value_or(subject.scans[scan].centroid));
  };
  for (std::size_t scan = 0; scan < scans.size(); ++scan) {
    for (const Vector3& point : scans[scan].points) {
      raster.add(point, surveying::colour_of_scan(scan), 2);
    }
    if (survey.scans[scan].group == group) {
      raster.add_label({station(scan), std::to_string(scan + 1)}, false);
    }
  }
  for (const surveying::Link& link : survey.links) {
    if ((link.used || link.pair_verdict == Verdict::clear) &&
        survey.scans[link.source].group == group && survey.scans[link.target].group == group) {
      raster.add_line(station(link.source), station(link.target), ink_of(link.verdict), 3,
                      link.used ? 1.0 : 0.13);
    }
  }
  const bool is_on_map = survey.groups[group].map_system.has_value();
  for (const surveying::ControlPoint& point :
       is_on_map ? subject.control : std::span<const surveying::ControlPoint>()) {
    raster.add_label({point.position, point.name}, true);
  }
  return std::move(raster).picture(
      std::string(is_on_map ? "Plan, with north up and a dot at each known point."
                            : "Plan, along the z axis.") +
          " Each scan has its own colour. Green links are clear, brown ones doubtful and red ones "
          "wrong. Dotted links are not used.",
      subject.unit);
}

std::optional<Picture> deviation_plan(Scans scans, PointRaster raster, const std::string& unit) {
  std::vector<double> sizes;
  for (const surveying::ScanDeviations& scan : scans) {
    std::ranges::copy_if(scan.distances, std::back_inserter(sizes),
                         [](float distance) { return !std::isnan(distance); });
  }
  if (sizes.empty()) {
    return std::nullopt;
  }
  const double range = rounded_length(std::max(1.5 * quantile(sizes, 0.95), 1e-12));
  for (const auto& [points, distances] : scans) {
    for (std::size_t at = 0; at < points.size(); ++at) {
      const bool is_compared = !std::isnan(distances[at]);
      raster.add(points[at], deviation_colour(distances[at], range), 2,
                 is_compared ? std::nullopt : std::optional(-std::numeric_limits<float>::max()));
    }
  }
  return std::move(raster).picture(
      "The distance of each scan from those that it is linked to, from above. It runs from pale at "
      "0 to dark red at " +
          length_text(range, unit) + " or more. Grey points were not compared.",
      unit);
}

std::optional<Picture> survey_section(const SectionView& section, Scans scans,
                                      const std::string& unit) {
  std::vector<Vector3> inside;
  std::vector<std::size_t> owners;
  for (std::size_t scan = 0; scan < scans.size(); ++scan) {
    std::ranges::copy_if(scans[scan].points, std::back_inserter(inside),
                         [&](const Vector3& point) { return section.slab.contains(point); });
    owners.resize(inside.size(), scan);
  }
  if (inside.empty()) {
    return std::nullopt;
  }
  PointRaster raster(axes_facing(section.slab.normal, section.up), inside, 190.0);
  for (std::size_t at = 0; at < inside.size(); ++at) {
    raster.add(inside[at], surveying::colour_of_scan(owners[at]), 3);
  }
  return std::move(raster).picture(caption_of(section, unit), unit);
}

}  // namespace

std::vector<Picture> views_of_group(const SurveySubject& subject, std::size_t group, Scans scans) {
  std::vector<Vector3> framed;
  for (const surveying::ScanDeviations& scan : scans) {
    framed.insert(framed.end(), scan.points.begin(), scan.points.end());
  }
  framed = sample_of(framed, 20'000);
  const surveying::Group& own = subject.survey.groups[group];
  const Vector3 along = long_direction_of(framed);
  const PointRaster plan(
      axes_facing(Vector3::UnitZ(),
                  own.map_system ? Vector3::UnitY() : Vector3(Vector3::UnitZ().cross(along))),
      framed, 295.0);
  std::vector<Picture> pictures{plan_with_links(subject, group, scans, plan)};
  const auto add = [&pictures](std::optional<Picture> picture) {
    if (picture) {
      pictures.push_back(std::move(*picture));
    }
  };
  add(deviation_plan(scans, plan, subject.unit));
  for (const SectionView& section : usual_sections(framed, along, own.voxel)) {
    add(survey_section(section, scans, subject.unit));
  }
  return pictures;
}

}  // namespace certalign::reporting
