#include "app/reporting/survey_report.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "app/reporting/phrases.hpp"
#include "app/reporting/pictures.hpp"
#include "app/reporting/report_model.hpp"
#include "app/reporting/reporting.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"
#include "engine/surveying/output/scan_deviations.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/verify/verdict.hpp"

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

/// One group: its plan with the links and the control points, a map of the deviation between its
/// scans, and three sections.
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

std::string scan_number(std::size_t scan) { return std::to_string(scan + 1); }

std::string chance_text(const std::optional<double>& probability) {
  return probability ? verify::probability_text(*probability) : "";
}

/// A message names a file by its whole path.
std::string error_of(const surveying::Scan& scan) {
  std::string error = scan.error;
  const std::string path = io::printable(scan.input.path);
  const std::size_t at = error.find(path);
  return at == std::string::npos ? error
                                 : error.replace(at, path.size(), io::printable(scan.input.name));
}

Table control_table(const SurveySubject& subject) {
  const std::string unit = subject.unit.empty() ? "" : " (" + subject.unit + ")";
  Table table{{"Point", "Role", "East" + unit, "North" + unit, "Height" + unit, "Note"},
              {85, 50, 65, 65, 65, 165}};
  for (const surveying::ControlResidual& point : subject.survey.control) {
    table.rows.push_back({point.name, point.is_check ? "check" : "control"});
    for (int axis = 0; axis < 3; ++axis) {
      table.rows.back().push_back(
          point.residual ? surveying::residual_text(subject.survey, (*point.residual)[axis]) : "");
    }
    table.rows.back().push_back(point.note);
  }
  return table;
}

void add_control(ReportModel& model, const SurveySubject& subject) {
  if (subject.survey.control.empty()) {
    return;
  }
  model.blocks.insert(model.blocks.end(),
                      {Heading{"Control and check points"},
                       Paragraph{"A residual is where the survey puts a point, less its given "
                                 "place. Check points took no part in the adjustment, so theirs "
                                 "show its accuracy."},
                       control_table(subject)});
  for (const std::string& rms : surveying::control_rms_texts(subject.survey, subject.unit)) {
    model.blocks.emplace_back(Paragraph{rms});
  }
}

Table deviation_table(const SurveySubject& subject,
                      std::span<const surveying::ScanDeviations> scans) {
  Table table{{"Scan", "Compared", "Median distance", "95% within"}, {195, 100, 100, 100}};
  for (std::size_t at = 0; at < scans.size(); ++at) {
    std::vector<double> sizes;
    std::ranges::copy_if(scans[at].distances, std::back_inserter(sizes),
                         [](float distance) { return !std::isnan(distance); });
    if (!sizes.empty()) {
      table.rows.push_back({scan_number(at) + ". " + io::printable(subject.scans[at].input.name),
                            percent_text(static_cast<double>(sizes.size()) /
                                         static_cast<double>(scans[at].points.size())),
                            length_text(quantile(sizes, 0.5), subject.unit),
                            length_text(quantile(sizes, 0.95), subject.unit)});
    }
  }
  return table;
}

void add_group(ReportModel& model, const SurveySubject& subject, std::size_t at,
               const RunControl& control) {
  const surveying::Group& group = subject.survey.groups[at];
  std::string frame = "that of " + io::printable(subject.scans[group.frame].input.name);
  if (group.map_system) {
    frame =
        "the map frame of the control points" +
        (group.map_system->empty() ? "" : ", " + io::CoordinateSystem{*group.map_system}.name());
  }
  model.blocks.insert(model.blocks.end(),
                      {Heading{"Group " + scan_number(at)},
                       Facts{{{"Frame", counted(group.size, "scan") + " in " + frame},
                              {"Proved", surveying::proof_text(group)}}}});
  const std::vector<surveying::ScanDeviations> scans =
      surveying::deviations_between(subject.survey, subject.scans, at, control.silent());
  std::ranges::move(views_of_group(subject, at, scans), std::back_inserter(model.blocks));
  if (const Table table = deviation_table(subject, scans); !table.rows.empty()) {
    model.blocks.insert(
        model.blocks.end(),
        {Paragraph{"The deviation between scans. A point is compared if a linked scan has a smooth "
                   "surface within " +
                   length_text(group.voxel, subject.unit) +
                   " of it, so this shows noise and misfit, and not what was moved."},
         table});
  }
}

Table scan_table(const SurveySubject& subject) {
  Table table{{"", "Scan", "Points", "Group", "Probability", "Error bar", "Note"},
              {25, 105, 50, 35, 60, 85, 135}};
  for (std::size_t at = 0; at < subject.scans.size(); ++at) {
    const surveying::Scan& scan = subject.scans[at];
    const surveying::Placement& placement = subject.survey.scans[at];
    std::string bar = "None";
    if (const surveying::Group& group = subject.survey.groups[placement.group];
        group.frame == at && !group.map_system) {
      bar = "Its own frame";
    }
    if (const std::optional<Uncertainty>& own = placement.uncertainty) {
      bar = length_text(rounded_length(own->distance), subject.unit) + ", " +
            rounded_text(own->rotation_degrees, 2) + "°";
    }
    table.rows.push_back(
        {scan_number(at), io::printable(scan.input.name), count_text(scan.points),
         scan_number(placement.group),
         subject.survey.groups[placement.group].size > 1 ? chance_text(placement.probability) : "",
         bar, error_of(scan) + placement.warning});
  }
  return table;
}

Table link_table(const SurveySubject& subject) {
  Table table{{"Scans", "Verdict", "Probability", "Used", "Residual", "Evidence"},
              {50, 55, 60, 30, 60, 240}};
  for (const surveying::Link& link : subject.survey.links) {
    if (surveying::is_notable(link)) {
      table.rows.push_back({scan_number(link.source) + " → " + scan_number(link.target),
                            std::string(name_of(link.verdict)), chance_text(link.probability),
                            link.used ? "yes" : "no",
                            link.residual ? length_text(*link.residual, subject.unit) : "",
                            link.reason});
    }
  }
  return table;
}

Table loop_table(const SurveySubject& subject) {
  Table table{{"Scans", "Misclosure", "Rotation", ""}, {190, 70, 60, 175}};
  for (const surveying::Loop& loop : subject.survey.loops) {
    table.rows.push_back({surveying::loop_text(loop), length_text(loop.misclosure, subject.unit),
                          rounded_text(loop.rotation_degrees, 2) + "°",
                          loop.closes ? "" : "Open. Its last link is not used."});
  }
  return table;
}

ReportModel model_of_survey(const SurveySubject& subject, const RunControl& control) {
  const surveying::Survey& survey = subject.survey;
  ReportModel model{"Survey report"};
  const auto add = [&model](auto... blocks) {
    (model.blocks.emplace_back(std::move(blocks)), ...);
  };
  add_client_details(model, subject.client);
  add(Paragraph{"Certalign " + std::string(io::version()) + ", " + today() +
                (subject.unit.empty() ? ". Lengths are in the files' unit." : ".")},
      Banner{surveying::headline_of(survey, subject.scans),
             surveying::summary_of(survey, subject.scans),
             ink_of(surveying::verdict_of(survey, subject.scans))});
  add_control(model, subject);
  for (std::size_t at = 0; at < survey.groups.size(); ++at) {
    if (!survey.groups[at].is_alone()) {
      add_group(model, subject, at, control);
    }
  }
  add(Heading{"Scans"},
      Paragraph{
          "With 95% confidence a scan's points lie within its error bar (RMS) of where they "
          "belong in its group's frame. This leaves out a wrong link, a miscalibrated scanner "
          "and drift within a scan."},
      scan_table(subject), Heading{"Links"},
      Paragraph{
          "A link's residual is how far the final poses are from what its two scans alone ask "
          "for, RMS over their overlap."},
      link_table(subject));
  if (!survey.loops.empty()) {
    add(Heading{"Loops"},
        Paragraph{"The misclosure is how far a scan's overlap ends from itself, RMS, when it is "
                  "carried round the loop by the links' own poses."},
        loop_table(subject));
  }
  add(Heading{"Matrices"},
      Paragraph{"Group's frame = matrix × scan, in the files' own coordinates."});
  std::map<std::string, std::string> checksums;
  for (std::size_t at = 0; at < subject.scans.size(); ++at) {
    if (const surveying::Input& input = subject.scans[at].input; subject.scans[at].error.empty()) {
      if (!checksums.contains(input.path)) {
        checksums[input.path] = io::file_checksum(input.path, control.silent());
      }
      std::string matrix = io::matrix_text(survey.scans[at].pose);
      matrix.pop_back();
      add(Code{scan_number(at) + ". " + io::printable(input.name) + ", group " +
               scan_number(survey.scans[at].group) + ", checksum " + checksums[input.path] + "\n" +
               matrix});
    }
  }
  add(Heading{"To repeat it"}, Paragraph{"Run this in a folder that holds these files."},
      Code{command_for_report(subject.command)});
  return model;
}

}  // namespace

void write_survey(const std::filesystem::path& path, const SurveySubject& subject,
                  const RunControl& control) {
  check_extension(path);
  control.begin_stage("writing the report");
  const ReportModel model = model_of_survey(subject, control);
  io::write_file(path, io::extension_of(path) == "pdf" ? pdf_of(model) : html_of(model));
}

}  // namespace certalign::reporting
