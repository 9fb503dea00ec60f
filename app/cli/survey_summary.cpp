#include "app/cli/survey_summary.hpp"

#include <algorithm>

#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::cli {
namespace {

std::string scan_table(const surveying::Survey& survey, std::span<const surveying::Scan> scans) {
  std::vector<std::vector<std::string>> rows{
      {"", "Scan", "Group", "Links", "Probability", "Error bar", ""}};
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    const surveying::Group& group = survey.groups[placement.group];
    const auto links = std::ranges::count_if(survey.links, [at](const surveying::Link& link) {
      return link.used && (link.source == at || link.target == at);
    });
    std::string remark = group.frame == at && !group.map_system ? "frame" : "";
    if (group.is_alone()) {
      remark = scans[at].error.empty() ? "alone" : "not read";
    } else if (surveying::is_in_doubt(survey, placement)) {
      remark = "in doubt";
    } else if (surveying::has_left_stated_pose(survey, placement)) {
      remark = "moved";
    } else if (placement.hangs_on_one_link) {
      remark += remark.empty() ? "on a single link" : ", on a single link";
    }
    rows.push_back(
        {std::to_string(at + 1), io::printable(scans[at].input.name),
         std::to_string(placement.group + 1), std::to_string(links),
         group.size > 1 && placement.probability ? verify::probability_text(*placement.probability)
                                                 : "-",
         placement.uncertainty ? rounded_text(placement.uncertainty->distance, 2) : "-", remark});
  }
  return tabulated(rows);
}

std::string control_table(const surveying::Survey& survey) {
  std::vector<std::vector<std::string>> rows{{"Point", "Role", "East", "North", "Height", ""}};
  for (const surveying::ControlResidual& point : survey.control) {
    rows.push_back({point.name, point.is_check ? "check" : "control"});
    for (int axis = 0; axis < 3; ++axis) {
      rows.back().push_back(
          point.residual ? surveying::residual_text(survey, (*point.residual)[axis]) : "-");
    }
    rows.back().push_back(point.note);
  }
  std::string text = survey.control.empty() ? "" : tabulated(rows) + "\n";
  for (const std::string& rms : surveying::control_rms_texts(survey, "")) {
    text += labelled("Residuals", rms);
  }
  return text;
}

}  // namespace

std::string survey_summary(const surveying::Survey& survey, std::span<const surveying::Scan> scans,
                           std::span<const std::string> notes) {
  std::string text = labelled("Result", surveying::headline_of(survey, scans) + ". " +
                                            surveying::summary_of(survey, scans)) +
                     "\n" + scan_table(survey, scans) + "\n" + control_table(survey);
  const auto worst = std::ranges::max_element(survey.loops, {}, [](const surveying::Loop& loop) {
    return loop.closes ? loop.misclosure : -1.0;
  });
  if (worst != survey.loops.end() && worst->closes) {
    text += labelled("Worst loop", surveying::loop_text(*worst) + " closes within " +
                                       rounded_text(worst->misclosure, 2) + " and " +
                                       rounded_text(worst->rotation_degrees, 2) + " degrees.");
  }
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    if (surveying::is_in_doubt(survey, placement) ||
        surveying::has_left_stated_pose(survey, placement) ||
        (survey.groups[placement.group].is_alone() && scans[at].error.empty())) {
      text += labelled("Scan " + std::to_string(at + 1), placement.warning);
    }
  }
  for (const surveying::PossibleJoin& join : survey.joins) {
    text +=
        labelled("Join " + std::to_string(join.source + 1) + "," + std::to_string(join.target + 1),
                 "Possible, with a probability of " + verify::probability_text(join.probability) +
                     ". Its matrix is in --json, and --link takes it.");
  }
  for (const surveying::Link& link : survey.links) {
    if (link.used ? link.verdict != Verdict::clear && link.from != surveying::LinkOrigin::prediction
                  : link.pair_verdict == Verdict::clear) {
      text += labelled(
          "Link " + std::to_string(link.source + 1) + "," + std::to_string(link.target + 1),
          link.reason);
    }
  }
  text += labelled("Proved", surveying::proof_text(survey.groups[survey.main_group]));
  for (const std::string& note : notes) {
    text += labelled("Note", note);
  }
  return text + labelled("Time", rounded_text(survey.seconds) + " s, with " +
                                     counted(survey.searches, "pair") + " searched");
}

}  // namespace certalign::cli
