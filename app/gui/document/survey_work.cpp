#include "app/gui/document/survey_work.hpp"

#include <algorithm>

namespace certalign::gui {

Pose SurveyWork::frame_pose() const {
  return result ? result->scans[result->groups[result->main_group].frame].pose : Pose();
}

SurveyWork SurveyWork::without(std::span<const std::size_t> removed) const {
  SurveyWork rest{.title = title, .plan = plan, .unit = unit, .inspection = inspection};
  SurveyScans kept;
  std::vector<std::optional<std::size_t>> places(scans().size());
  rest.plan.starts.clear();
  for (std::size_t scan = 0; scan < places.size(); ++scan) {
    if (std::ranges::count(removed, scan) == 0) {
      places[scan] = kept.scans.size();
      kept.scans.push_back(read->scans[scan]);
      kept.checksums.push_back(read->checksums[scan]);
      kept.drawn.push_back(read->drawn[scan]);
      rest.hidden.push_back(hidden[scan]);
      if (!plan.starts.empty()) {
        rest.plan.starts.push_back(plan.starts[scan]);
      }
    }
  }
  rest.read = std::make_shared<const SurveyScans>(std::move(kept));

  rest.plan.reference = plan.reference ? places[*plan.reference] : std::nullopt;
  rest.plan.user_constraints.clear();
  for (const auto& [source, target, pose] : plan.user_constraints) {
    if (places[source] && places[target]) {
      rest.plan.user_constraints.push_back({*places[source], *places[target], pose});
    }
  }
  rest.plan.control.marks.clear();
  for (const auto& [name, scan, position] : plan.control.marks) {
    if (places[scan]) {
      rest.plan.control.marks.push_back({name, *places[scan], position});
    }
  }
  for (const auto& [ends, work] : link_work) {
    if (places[ends[0]] && places[ends[1]]) {
      rest.link_work[{*places[ends[0]], *places[ends[1]]}] = work;
    }
  }
  return rest;
}

}  // namespace certalign::gui
