#include <algorithm>
#include <cmath>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surveying/output/scan_deviations.hpp"

namespace certalign::gui {
namespace {

struct SurveyDistances {
  std::vector<widgets::ScanDistances> scans;
  double range = 1.0;
};

SurveyDistances measure_survey(const surveying::Survey& survey,
                               std::span<const surveying::Scan> scans, const RunControl& control) {
  SurveyDistances made{.scans = std::vector<widgets::ScanDistances>(scans.size())};
  std::vector<double> all;
  for (std::size_t group = 0; group < survey.groups.size(); ++group) {
    if (!scans[survey.groups[group].frame].sample) {
      continue;
    }
    auto measured = surveying::deviations_between(survey, scans, group, control);
    for (std::size_t scan = 0; scan < scans.size(); ++scan) {
      auto& [points, distances] = measured[scan];
      if (!points.empty()) {
        std::ranges::copy_if(distances, std::back_inserter(all),
                             [](float distance) { return !std::isnan(distance); });
        std::ranges::transform(points, points.begin(), survey.scans[scan].pose.inverse());
        made.scans[scan] = {std::make_shared<const Cloud>(Cloud{.points = std::move(points)}),
                            std::make_shared<const std::vector<float>>(std::move(distances))};
      }
    }
  }
  made.range = rounded_length(std::max(quantile(all, 0.98), 1e-9));
  return made;
}

/// The deviation map of a survey: each scan against those that it is linked to.
class SurveyDeviations : public Feature {
 public:
  explicit SurveyDeviations(const Workbench& workbench) : Feature(workbench) {
    connect(&document, &Document::survey_changed, this, &SurveyDeviations::follow);
    follow_document([this] { follow(); });
  }

 private:
  void follow() {
    const bool is_on = document.shows_survey() && !document.survey()->is_outdated() &&
                       work().inspection.cloud_colouring == widgets::CloudColouring::deviation;
    const std::shared_ptr<const surveying::Survey> wanted =
        is_on ? document.survey()->result : nullptr;
    if (std::exchange(shown_, wanted) == wanted) {
      return;
    }
    measurer_.discard();
    controls.survey->show_distances({}, 1.0);
    if (wanted) {
      measurer_.start(
          {.title = tr("Measuring the deviations"),
           .task = [this, wanted, read = document.survey()->read](const RunControl& control) {
             return [this, made = measure_survey(*wanted, read->scans, control)] {
               controls.survey->show_distances(made.scans, made.range);
             };
           }});
    }
  }

  JobRunner& measurer_ = add_runner();
  std::shared_ptr<const surveying::Survey> shown_;
};

}  // namespace

std::unique_ptr<QObject> make_survey_deviations(const Workbench& workbench) {
  return std::make_unique<SurveyDeviations>(workbench);
}

}  // namespace certalign::gui
