#include "app/handover/survey_report.hpp"

#include <algorithm>
#include <map>

#include "app/handover/handover.hpp"
#include "app/handover/phrases.hpp"
#include "app/handover/point_raster.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"
#include "engine/surveying/output/scan_colours.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::handover {
namespace {

std::string scan_number(std::size_t scan) { return std::to_string(scan + 1); }

std::string chance_text(const std::optional<double>& probability) {
  return probability ? verify::probability_text(*probability) : "";
}

/// A group from above, with its links drawn over it.
Picture network_plan(const SurveySubject& subject, std::size_t group) {
  const surveying::Survey& survey = subject.survey;
  std::vector<Vector3> points;
  std::vector<std::size_t> owners;
  std::vector<std::size_t> members;
  for (std::size_t scan = 0; scan < survey.scans.size(); ++scan) {
    if (survey.scans[scan].group == group) {
      members.push_back(scan);
      for (const Vector3& point :
           sample_of(subject.scans[scan].sample->points, 400'000 / survey.groups[group].size)) {
        points.push_back(survey.scans[scan].pose(point));
      }
      owners.resize(points.size(), scan);
    }
  }
  const std::vector<Vector3> framed = sample_of(points, 20'000);
  const Vector3 middle = extent_of(framed).centre;
  Matrix3 scatter = Matrix3::Zero();
  for (const Vector3& point : framed) {
    const Vector3 level = (point - middle).cwiseProduct(Vector3(1.0, 1.0, 0.0));
    scatter += level * level.transpose();
  }
  PointRaster raster(
      axes_facing(Vector3::UnitZ(),
                  Vector3::UnitZ().cross(Vector3(principal_axes(scatter).axes.col(2)))),
      framed, 330.0);
  for (std::size_t at = 0; at < points.size(); ++at) {
    raster.add(points[at], surveying::colour_of_scan(owners[at]), 2);
  }
  const auto station = [&](std::size_t scan) {
    return survey.scans[scan].pose(
        survey.scans[scan].position.value_or(subject.scans[scan].centroid));
  };
  for (const surveying::Link& link : survey.links) {
    if ((link.used || link.pair_verdict == Verdict::clear) &&
        survey.scans[link.source].group == group && survey.scans[link.target].group == group) {
      const Vector3 from = station(link.source);
      const Vector3 to = station(link.target);
      const double length = (raster.place_of(from) - raster.place_of(to)).norm();
      const int steps = 1 + static_cast<int>(std::min(length, 1000.0) * (link.used ? 3.0 : 0.4));
      for (int step = 0; step < steps; ++step) {
        raster.add(from + (to - from) * step / steps, ink_of(link.verdict), 3,
                   std::numeric_limits<float>::max());
      }
    }
  }
  std::vector<std::pair<Eigen::Vector2d, std::string>> labels;
  for (const std::size_t scan : members) {
    labels.emplace_back(raster.place_of(station(scan)), scan_number(scan));
  }
  Picture picture = std::move(raster).picture(
      "Group " + scan_number(group) +
          " along the z axis, with a colour for each scan. Green links are clear, brown ones "
          "doubtful and red ones wrong. Dotted links are not used.",
      subject.unit);
  picture.draw = [labels, plan = picture.draw, height = picture.height](Canvas& canvas) {
    plan(canvas);
    for (const auto& [place, number] : labels) {
      const double width = 3.0 + 4.0 * static_cast<double>(number.size());
      const Area area{std::clamp(place.x() - 0.5 * width, 0.0, sheet_width - width),
                      std::clamp(place.y() - 4.0, 0.0, height - 20.0), width, 8.0};
      canvas.fill(area, ink);
      canvas.write({area.x - 5.0, area.y, width + 10.0}, number,
                   {.size = 6.0, .colour = 0xffffff, .is_centred = true});
    }
  };
  return picture;
}

Table scan_table(const SurveySubject& subject) {
  Table table{{"", "Scan", "Points", "Group", "Probability", "Error bar", "Note"},
              {25, 105, 50, 35, 60, 85, 135}};
  for (std::size_t at = 0; at < subject.scans.size(); ++at) {
    const surveying::Scan& scan = subject.scans[at];
    const surveying::Placement& placement = subject.survey.scans[at];
    std::string bar = subject.survey.groups[placement.group].frame == at ? "Its own frame" : "None";
    if (const std::optional<Uncertainty>& own = placement.uncertainty) {
      bar = length_text(rounded_length(own->distance), subject.unit) + ", " +
            rounded_text(own->rotation_degrees, 2) + "°";
    }
    table.rows.push_back(
        {scan_number(at), io::printable(scan.input.name), count_text(scan.points),
         scan_number(placement.group),
         subject.survey.groups[placement.group].size > 1 ? chance_text(placement.probability) : "",
         bar, scan.error + placement.warning});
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

Sheet survey_sheet(const SurveySubject& subject, const RunControl& control) {
  const surveying::Survey& survey = subject.survey;
  Sheet sheet{"Survey report"};
  const auto add = [&sheet](auto... blocks) {
    (sheet.blocks.emplace_back(std::move(blocks)), ...);
  };
  add(Paragraph{"Certalign " + std::string(io::version()) + ", " + today() +
                (subject.unit.empty() ? ". Lengths are in the files' unit." : ".")},
      Banner{surveying::headline_of(survey, subject.scans),
             surveying::summary_of(survey, subject.scans),
             ink_of(surveying::verdict_of(survey, subject.scans))});
  for (std::size_t at = 0; at < survey.groups.size(); ++at) {
    control.throw_if_cancelled();
    if (const surveying::Group& group = survey.groups[at]; group.size > 1) {
      add(Heading{"Group " + scan_number(at)},
          Facts{{{"Frame", counted(group.size, "scan") + " in that of " +
                               io::printable(subject.scans[group.frame].input.name)},
                 {"Proved", surveying::proof_text(group)}}},
          network_plan(subject, at));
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
  add(Heading{"To repeat it"}, Code{folded_command(subject.command)});
  return sheet;
}

}  // namespace

void write_survey(const std::filesystem::path& path, const SurveySubject& subject,
                  const RunControl& control) {
  check_extension(path);
  control.begin_stage("writing the report");
  const Sheet sheet = survey_sheet(subject, control);
  io::write_file(path, io::extension_of(path) == "pdf" ? pdf_of(sheet) : html_of(sheet));
}

}  // namespace certalign::handover
