#include <QFrame>
#include <algorithm>
#include <cmath>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/panels/settings_panel.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The residual histogram, and the two ways to drag the threshold. A drag is one step to undo.
class ThresholdTuner : public Feature {
 public:
  explicit ThresholdTuner(const Workbench& workbench) : Feature(workbench) {
    histogram_->setObjectName("histogram");
    histogram_->setFixedHeight((frame.is_screen_low() ? 7 : 11) * frame.fontMetrics().height());
    appearance.apply_theme(histogram_);
    auto* rule = new QFrame;
    rule->setObjectName("rule");
    frame.add_widget(Area::right, rule);
    frame.add_widget(Area::right, histogram_);

    connect(&display, &Display::changed, this, &ThresholdTuner::show_residuals);
    connect(histogram_, &widgets::HistogramPlot::threshold_dragged, this, &ThresholdTuner::drag_to);
    connect(histogram_, &widgets::HistogramPlot::threshold_chosen, this, [this](double threshold) {
      drag_to(threshold);
      gesture_ = document.new_gesture();
    });
    connect(controls.settings, &widgets::SettingsPanel::threshold_slid, this,
            &ThresholdTuner::drag_to);
    connect(controls.settings, &widgets::SettingsPanel::slide_ended, this,
            [this] { gesture_ = document.new_gesture(); });
  }

 private:
  void drag_to(double threshold) {
    Settings settings = work().settings;

    settings.threshold = widgets::typeable(threshold);
    document.edit_settings(tr("change the threshold"), settings, gesture_);
  }

  void show_residuals() {
    const Shown& shown = display.shown();
    const std::optional<Matrix4> matrix =
        shown.pose ? std::optional(shown.pose->matrix()) : std::nullopt;
    histogram_->set_threshold(shown.threshold);
    if (shown.pairs == pairs_ && matrix == matrix_ && shown.switched_off == switched_off_ &&
        (!pairs_ || pairs_->noise_bounds.empty())) {
      return;
    }
    pairs_ = shown.pairs;
    matrix_ = matrix;
    switched_off_ = shown.switched_off;
    std::vector<double> lengths;
    for (PairIndex pair = 0; pairs_ && shown.pose && pair < pairs_->size(); ++pair) {
      if (!std::ranges::binary_search(switched_off_, pair)) {
        lengths.push_back(
            std::sqrt(rescaled_squared_residual(*pairs_, pair, *shown.pose, shown.threshold)));
      }
    }
    histogram_->set_residuals(std::move(lengths));
  }

  widgets::HistogramPlot* histogram_ = controls.histogram;
  int gesture_ = document.new_gesture();
  std::shared_ptr<const Correspondences> pairs_;
  std::optional<Matrix4> matrix_;
  PairList switched_off_;
};

}  // namespace

std::unique_ptr<QObject> make_threshold_tuner(const Workbench& workbench) {
  return std::make_unique<ThresholdTuner>(workbench);
}

}  // namespace certalign::gui
