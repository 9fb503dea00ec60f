#include "app/gui/files/project/saved_survey.hpp"

#include <QFile>
#include <algorithm>

#include "app/gui/document/work.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

bool fits(const surveying::Survey& result, std::size_t scans) {
  const auto is_scan = [scans](std::size_t scan) { return scan < scans; };
  const auto is_group = [&](const surveying::Group& group) {
    const auto place = static_cast<std::size_t>(&group - result.groups.data());
    return is_scan(group.frame) && result.scans[group.frame].group == place &&
           std::cmp_equal(group.size,
                          std::ranges::count(result.scans, place, &surveying::Placement::group));
  };
  return result.scans.size() == scans && result.main_group < result.groups.size() &&
         std::ranges::all_of(
             result.scans,
             [&](const surveying::Placement& one) { return one.group < result.groups.size(); }) &&
         std::ranges::all_of(result.groups, is_group) &&
         std::ranges::all_of(
             result.links,
             [&](const surveying::Link& link) {
               return is_scan(link.source) && is_scan(link.target);
             }) &&
         std::ranges::all_of(
             result.joins,
             [&](const surveying::PossibleJoin& join) {
               return is_scan(join.source) && is_scan(join.target);
             }) &&
         std::ranges::all_of(
             result.loops,
             [&](const surveying::Loop& loop) {
               return !loop.scans.empty() && std::ranges::all_of(loop.scans, is_scan);
             });
}

}  // namespace

SavedSurvey saved_form_of(const SurveyWork& survey) {
  SavedSurvey saved{.title = survey.title,
                    .plan = survey.plan,
                    .unit = survey.unit,
                    .link = survey.link,
                    .inspection = survey.inspection};
  for (const auto& [ends, kept] : survey.link_work) {
    saved.link_work.push_back({ends, kept.work, {}, kept.result ? kept.result->number : 0});
    for (const SharedRun& run : kept.runs) {
      saved.link_work.back().runs.push_back(*run);
    }
  }
  for (std::size_t at = 0; at < survey.scans().size(); ++at) {
    const surveying::Input& input = survey.scans()[at].input;
    saved.scans.push_back({widgets::qt_text(input.name), QFile::decodeName(input.path.c_str()),
                           input.options.scan, survey.read->checksums[at], survey.hidden[at]});
  }
  if (survey.result && !survey.is_outdated()) {
    saved.result = *survey.result;
  }
  return saved;
}

SurveyWork survey_from(const SavedSurvey& saved) {
  const std::size_t count = saved.scans.size();
  try {
    surveying::check_plan(saved.plan, count);
  } catch (const UsageError& error) {
    throw UsageError(std::string("survey: plan: ") + error.what());
  }
  if ((saved.result && !fits(*saved.result, count)) ||
      (saved.link && std::ranges::max(*saved.link) >= count)) {
    throw UsageError("survey: expected a result and a link that are about its scans.");
  }
  if (std::ranges::count(known_units, saved.unit) == 0) {
    throw UsageError("survey: expected a unit such as 'm'.");
  }
  SurveyWork survey{.title = saved.title,
                    .plan = saved.plan,
                    .unit = saved.unit,
                    .result_plan = saved.plan,
                    .link = saved.link,
                    .inspection = saved.inspection};
  for (const auto& [ends, work, runs, shown_run] : saved.link_work) {
    if (ends[0] >= ends[1] || ends[1] >= count) {
      throw UsageError("survey: link_work: expected two of its scans, the lower first.");
    }
    survey.link_work[ends] = pair_work_of(work, runs, shown_run);
  }
  SurveyScans read;
  for (const SavedSurvey::File& file : saved.scans) {
    read.scans.push_back(
        {.input = {file.name.toStdString(), native_path(file.path).string(), {.scan = file.scan}}});
    read.checksums.push_back(file.checksum);
    survey.hidden.push_back(file.hidden);
  }
  survey.read = std::make_shared<const SurveyScans>(std::move(read));
  if (saved.result) {
    survey.result = std::make_shared<const surveying::Survey>(*saved.result);
  }
  return survey;
}

}  // namespace certalign::gui
