#include <QComboBox>
#include <QTabWidget>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/base/text.hpp"
#include "engine/experiment/sweep.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/plots/sweep_plot.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

std::vector<widgets::SweepMark> marks_of(const experiment::Sweep& sweep,
                                         const std::optional<Pose>& truth) {
  std::vector<widgets::SweepMark> marks;
  for (const experiment::SweepStep& step : sweep.steps) {
    const Report& report = step.report;
    marks.push_back(
        {.value = step.value,
         .inliers = report.support.inliers.size(),
         .drift = step.drift,
         .error = truth ? std::optional(distance_between(report.final_pose, *truth, *report.pairs,
                                                         all_pairs(report.pairs->size())))
                        : std::nullopt});
  }
  return marks;
}

std::vector<Parameter> sweep_parameters() {
  return {widgets::length_parameter("sweep-from", "From", "The lowest value to try."),
          widgets::length_parameter("sweep-to", "To", "The highest value to try."),
          {.name = "sweep-steps",
           .title = "Steps",
           .help = "How many values to try, in equal ratios.",
           .kind = ParameterKind::integer,
           .default_text = std::to_string(experiment::SweepRange().steps),
           .minimum = 2.0,
           .maximum = 200.0}};
}

/// The Sweep tab: solves over a range of thresholds or voxels, and adopts one.
class Sweeper : public Feature {
 public:
  explicit Sweeper(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = frame.menu(Menu::run);
    QAction* sweep =
        frame.add_action(menu, "sweep", tr("S&weep the Threshold or Voxel"), {}, [this] {
          widgets::finish_typing();
          frame.tabs().setCurrentWidget(tab_);
          runs.with_result([this] { start(); });
        });
    describe(sweep, tr("Sweep"), tr("Solve at each value of the range"));
    enabled_while([this] { return work().can_run(); }, sweep);
    setting_->setObjectName("sweep-of");
    setting_->setAccessibleName(tr("Setting to sweep"));
    setting_->setToolTip(
        tr("A threshold's sweep solves the same correspondences again. A voxel's registers anew."));
    setting_->addItems({tr("threshold"), tr("voxel")});
    connect(setting_, &QComboBox::currentIndexChanged, this, [this] {
      forget_range();
      end_sweep();
      follow_work();
    });
    adopt_ = frame.add_action(menu, "adopt", tr("A&dopt the Stable Value"), {},
                              [this] { adopt(suggested_); });
    describe(adopt_, tr("Adopt"), tr("Use the value that the sweep suggests"));

    plot_->setObjectName("sweep-plot");
    plot_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    appearance.apply_theme(plot_);
    QWidget* controls = widgets::column_of(
        {form_,
         widgets::row_of({widgets::button_for(sweep), setting_, widgets::button_for(adopt_)}, 4),
         finding_, nullptr});
    controls->setContentsMargins(10, 8, 6, 4);
    QWidget* scrolled = widgets::scrolling(controls);
    scrolled->setFixedWidth(17 * frame.fontMetrics().height());
    form_->set_label_width(0);
    tab_ = widgets::row_of({scrolled, plot_}, 0);
    tab_->setFocusProxy(&form_->editor("sweep-from"));
    frame.tabs().addTab(tab_, tr("Sweep"));

    connect(form_, &widgets::ParameterForm::edited, this,
            [this](const Parameter& field, const std::string& text) {
              typed_.texts[field.name] = text;
            });
    connect(plot_, &widgets::SweepPlot::value_chosen, this, &Sweeper::adopt);
    connect(&engine, &JobRunner::ticked, this, &Sweeper::show_progress);
    connect(&document, &Document::was_reset, this, &Sweeper::forget_range);
    follow_document([this] { follow_work(); });
    show_sweep({});
  }

 private:
  using Progress = PartialResult<experiment::Sweep>;

  bool sweeps_voxel() const { return setting_->currentIndex() == 1; }

  std::optional<double>& swept_setting(Settings& settings) const {
    return sweeps_voxel() ? settings.voxel : settings.threshold;
  }

  /// Zero while it is not known.
  double value_in_use() const {
    if (!sweeps_voxel()) {
      return display.shown().threshold;
    }
    return work().settings.voxel.value_or(
        document.result_fits() ? document.result()->report.voxel.value_or(0.0) : 0.0);
  }

  experiment::SweepRange usual_range() const {
    return (sweeps_voxel() ? experiment::voxel_range_about
                           : experiment::sweep_range_about)(value_in_use());
  }

  void forget_range() {
    typed_ = {};
    form_->show_values([this](const Parameter& field) { return typed_.text(field); });
  }

  experiment::SweepRange typed_range() const {
    const auto typed = [this](const Parameter& field) { return parse_number(typed_.text(field)); };
    const std::vector<Parameter> fields = sweep_parameters();
    const experiment::SweepRange usual = usual_range();
    return {.from = typed(fields[0]).value_or(usual.from),
            .to = typed(fields[1]).value_or(usual.to),
            .steps = typed_.integer(fields[2])};
  }

  void start() {
    const SharedRun run = document.result();
    show_sweep({});
    swept_ = run->work;
    progress_ = std::make_shared<Progress>();
    const auto task = [this, run, progress = progress_, range = typed_range(),
                       of_voxel = sweeps_voxel()](const RunControl& control) {
      const auto publish = [&progress](const experiment::Sweep& so_far) { progress->put(so_far); };
      const Settings& settings = run->report.settings;
      return [this,
              sweep = of_voxel
                          ? experiment::sweep_voxels(run->work.source.cloud, run->work.target.cloud,
                                                     settings, range, control, publish)
                          : experiment::sweep_thresholds(run->report.pairs, settings, range,
                                                         control, publish)] { show_sweep(sweep); };
    };
    job_ =
        engine.start({.title = tr("Sweeping the %1").arg(setting_->currentText()), .task = task});
  }

  void show_progress() {
    if (!engine.awaits(job_)) {
      return;
    }
    if (const std::optional<experiment::Sweep> so_far = progress_->take()) {
      plot_->set_marks(marks_of(*so_far, work().truth));
    }
  }

  void show_sweep(const experiment::Sweep& sweep) {
    const std::vector<widgets::SweepMark> marks = marks_of(sweep, work().truth);
    plot_->set_marks(marks);
    plot_->set_stable_range({});
    adopt_->setEnabled(sweep.stable.has_value());
    finding_->setText(marks.empty() ? QString() : tr("No range gives one clear pose."));
    if (const std::optional<experiment::StableRange>& stable = sweep.stable) {
      const double from = marks[stable->first].value;
      const double to = marks[stable->last].value;
      suggested_ = marks[stable->suggested].value;
      plot_->set_stable_range(std::pair(from, to));
      finding_->setText(tr("Stable from %1 to %2. Adopt takes %3.")
                            .arg(widgets::number_text(from), widgets::number_text(to),
                                 widgets::number_text(suggested_)));
    }
  }

  void end_sweep() {
    if (engine.awaits(job_)) {
      engine.discard();
    }
    swept_ = {};
    show_sweep({});
  }

  /// A sweep holds for any value of its own setting, but for nothing else that changes.
  void follow_work() {
    // Given or edited pairs do not come from the voxel.
    setting_->setEnabled(work().has_clouds() && !work().pairs && !work().edits.by_hand());
    if (!setting_->isEnabled()) {
      setting_->setCurrentIndex(0);
    }
    Settings settings = work().settings;
    swept_setting(swept_.settings) = swept_setting(settings);
    if (swept_.can_run() && !swept_.runs_like(work())) {
      end_sweep();
    }
    const bool is_known = value_in_use() > 0.0;
    form_->show_automatic("sweep-from",
                          is_known ? std::optional(usual_range().from) : std::nullopt);
    form_->show_automatic("sweep-to", is_known ? std::optional(usual_range().to) : std::nullopt);
    plot_->set_setting(setting_->currentText(), value_in_use());
  }

  void adopt(double value) {
    Settings settings = work().settings;
    swept_setting(settings) = widgets::typeable(value);
    document.edit_settings(tr("adopt a %1").arg(setting_->currentText()), settings);
    runs.with_result([] {});
  }

  widgets::ParameterForm* form_ = new widgets::ParameterForm(sweep_parameters());
  QComboBox* setting_ = widgets::panel_combo_box();
  widgets::SweepPlot* plot_ = new widgets::SweepPlot;
  QLabel* finding_ = widgets::paragraph("sweep-finding");
  QWidget* tab_ = nullptr;
  QAction* adopt_ = nullptr;
  ParameterValues typed_;
  Work swept_;
  double suggested_ = 0.0;
  int job_ = 0;
  std::shared_ptr<Progress> progress_;
};

}  // namespace

std::unique_ptr<QObject> make_sweeper(const Workbench& workbench) {
  return std::make_unique<Sweeper>(workbench);
}

}  // namespace certalign::gui
