#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/verify/evidence.hpp"
#include "engine/verify/point_fit.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

/// Judges each point, while the clouds are coloured by their fit.
class FitColours : public Feature {
 public:
  explicit FitColours(const Workbench& workbench) : Feature(workbench) {
    connect(&display, &Display::changed, this, &FitColours::follow);
    connect(&scene, &widgets::SceneView::options_changed, this, &FitColours::follow);
  }

 private:
  struct Question {
    std::shared_ptr<const Cloud> source;
    std::shared_ptr<const Cloud> target;
    Pose pose;

    bool operator==(const Question&) const = default;
  };

  void follow() {
    const bool is_wanted = work().has_clouds() && !display.shown().in_progress &&
                           scene.options().cloud_colouring == widgets::CloudColouring::fit;
    const Question question = is_wanted ? Question{work().source.drawn, work().target.drawn,
                                                   display.shown().cloud_pose.value_or(Pose())}
                                        : Question();
    if (std::exchange(asked_, question) == question) {
      return;
    }
    judge_.discard();
    show_fits(nullptr, nullptr);
    if (is_wanted) {
      judge(question);
    }
  }

  void judge(const Question& question) {
    const Report* report = document.result_fits() ? &document.result()->report : nullptr;
    const std::optional<double> voxel = report != nullptr ? report->voxel : work().settings.voxel;
    const double tolerance = report != nullptr && !report->candidates.empty()
                                 ? report->candidates.front().evidence.tolerance
                                 : verify::usual_tolerance;
    judge_.start({.title = tr("Judging each point"), .task = [=, this](const RunControl& control) {
                    const auto numbers = [](const std::vector<PointFit>& fits) {
                      const auto values = std::make_shared<std::vector<float>>(fits.size());
                      std::ranges::transform(fits, values->begin(),
                                             [](PointFit fit) { return static_cast<float>(fit); });
                      return values;
                    };
                    const verify::PointFits fits = verify::fits_under(
                        question.source, question.target, question.pose, voxel, tolerance, control);
                    return [this, source = numbers(fits.source), target = numbers(fits.target)] {
                      show_fits(source, target);
                    };
                  }});
  }

  void show_fits(const widgets::PointValues& source, const widgets::PointValues& target) {
    scene.set_fits(widgets::CloudRole::source, source);
    scene.set_fits(widgets::CloudRole::target, target);
  }

  Question asked_;
  JobRunner& judge_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_fit_colours(const Workbench& workbench) {
  return std::make_unique<FitColours>(workbench);
}

}  // namespace certalign::gui
