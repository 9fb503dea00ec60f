#include <QTabWidget>
#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/base/text.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/mesh/model_coverage.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/fact_table.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/plots/deviation_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

struct Deviations {
  widgets::PointValues deviations;
  widgets::PointValues sorted;  ///< Those that are numbers.
  std::optional<Deviation> summary;
  std::optional<std::array<std::size_t, 2>> extremes;  ///< The points with the least and the most.
};

Deviations measure_every_point(const Cloud& source, const measure::Comparison& comparison,
                               const Pose& pose, const RunControl& control) {
  measure::Deviations measured =
      measure::deviations_of(source.points, comparison.surface_distance(), pose, control);
  std::optional<Deviation> summary = measure::summary_of(measured);
  if (summary) {
    summary->census->model_covered = measure::share_of_model_covered(comparison, pose, control);
  }
  const auto deviations = std::make_shared<std::vector<float>>(std::move(measured.values));
  const auto sorted = std::make_shared<std::vector<float>>();
  std::ranges::copy_if(*deviations, std::back_inserter(*sorted),
                       [](float value) { return !std::isnan(value); });
  std::ranges::sort(*sorted);
  return {deviations, sorted, summary, measure::extremes_of(*deviations)};
}

std::optional<double> Inspection::* length_named(const std::string& name) {
  if (name == "deviation-range") {
    return &Inspection::range;
  }
  if (name == "deviation-lower-tolerance") {
    return &Inspection::lower_tolerance;
  }
  return name == "deviation-tolerance" ? &Inspection::tolerance : &Inspection::reach;
}

Parameter lower_tolerance_parameter() {
  Parameter parameter =
      widgets::length_parameter("deviation-lower-tolerance", "Lower limit",
                                "For a tolerance that differs by side. It must be below the "
                                "tolerance, and is usually negative.");
  parameter.minimum = -std::numeric_limits<double>::infinity();
  parameter.excludes_minimum = false;
  return parameter;
}

/// The Deviation tab, and the map on the source.
class DeviationMap : public Feature {
 public:
  explicit DeviationMap(const Workbench& workbench) : Feature(workbench) {
    switch_ = add_tool(
        {"deviation", tr("&Deviation Map"), tr("Deviation"), Qt::Key_D, widgets::Glyph::deviation,
         tr("Colour the source by its distance from the target, or each scan of a "
            "survey by its distance from the others"),
         true},
        [this](bool on) { set_map(on); });
    add_tab();
    connect(&display, &Display::changed, this, &DeviationMap::follow);
    connect(&scene, &widgets::SceneView::options_changed, this, &DeviationMap::follow);
    connect(&frame.tabs(), &QTabWidget::currentChanged, this, &DeviationMap::follow);
    connect(&measurer_, &JobRunner::failed, this,
            [this](int, const QString& message) { plot_->set_deviations(nullptr, message); });
    follow_document([this] { show_figures(); });
    plot_->set_deviations(nullptr, tr("Deviations need two clouds."));
  }

 private:
  /// All that the slow part depends on.
  struct Clouds {
    std::shared_ptr<const Cloud> source;
    std::shared_ptr<const Cloud> target;
    measure::Comparison::Options options;

    bool operator==(const Clouds&) const = default;
  };

  /// The worker's own.
  struct Prepared {
    Clouds clouds;
    std::optional<measure::Comparison> comparison;
  };

  void add_tab() {
    plot_->setObjectName("deviation-plot");
    facts_->setObjectName("deviation-facts");
    appearance.apply_theme(plot_);
    form_->set_label_width(0);
    const auto side = [this](QWidget* content, int lines) {
      QWidget* column = widgets::column_of({content, nullptr});
      column->setContentsMargins(10, 8, 6, 4);
      QWidget* scrolled = widgets::scrolling(column);
      scrolled->setFixedWidth(lines * frame.fontMetrics().height());
      return scrolled;
    };
    tab_ = widgets::row_of({side(form_, 14), plot_, side(facts_, 13)}, 0);
    tab_->setFocusProxy(plot_);
    frame.tabs().addTab(tab_, tr("Deviation"));
    connect(form_, &widgets::ParameterForm::edited, this,
            [this](const Parameter& field, const std::string& text) {
              set_length(length_named(field.name), parse_number(text), 0);
            });
    connect(plot_, &widgets::DeviationPlot::range_dragged, this,
            [this](double range) { set_length(&Inspection::range, range, gesture_); });
    connect(plot_, &widgets::DeviationPlot::tolerance_dragged, this,
            [this](double size) { set_length(&Inspection::tolerance, size, gesture_); });
    connect(plot_, &widgets::DeviationPlot::drag_ended, this,
            [this] { gesture_ = document.new_gesture(); });
  }

  void set_length(std::optional<double> Inspection::* length, std::optional<double> value,
                  int gesture) {
    document.edit_inspection(
        tr("change the deviation map"),
        [=](Inspection& changed) {
          changed.*length = value;
          changed.cloud_colouring = widgets::CloudColouring::deviation;
        },
        gesture);
  }

  void set_map(bool on) {
    document.edit_inspection(tr("switch the deviation map"), [on](Inspection& changed) {
      changed.cloud_colouring =
          on ? widgets::CloudColouring::deviation : widgets::CloudColouring::role;
    });
    if (on && work().has_clouds()) {
      frame.tabs().setCurrentWidget(tab_);
      display.glide_to(1.0);
    }
  }

  void follow() {
    const bool is_on = scene.options().cloud_colouring == widgets::CloudColouring::deviation;
    switch_->setChecked(is_on);
    if (std::exchange(was_on_, is_on) != is_on) {
      show_labels();
    }
    const Pose pose = display.shown().cloud_pose.value_or(Pose());
    const Clouds clouds{
        work().source.drawn,
        work().target.cloud,
        {document.result_fits() ? document.result()->report.voxel : work().settings.voxel,
         work().inspection.reach, pose.scale}};
    if (std::pair(clouds, pose) != asked_) {
      if (asked_) {
        asked_.reset();
        measurer_.discard();
        show({}, work().has_clouds() ? tr("Measuring…") : tr("Deviations need two clouds."));
      }
      if (clouds != prepared_for_) {
        prepared_for_ = clouds;
        prepared_ = std::make_shared<Prepared>();
        prepared_->clouds = clouds;
      }
      if (work().has_clouds() && !display.shown().in_progress &&
          (is_on || frame.tabs().currentWidget() == tab_)) {
        asked_ = {clouds, pose};
        measure(pose);
      }
    }
  }

  void measure(const Pose& pose) {
    plot_->set_deviations(nullptr, tr("Measuring…"));
    measurer_.start(
        {.title = tr("Measuring the deviations"),
         .task = [this, pose, prepared = prepared_](const RunControl& control) {
           const Clouds& clouds = prepared->clouds;
           if (!prepared->comparison) {
             prepared->comparison.emplace(clouds.source, clouds.target, clouds.options, control);
           }
           return [this, measured = measure_every_point(*clouds.source, *prepared->comparison, pose,
                                                        control)] {
             show(measured, tr("The target covers no point of the source. Register them first."));
           };
         }});
  }

  void show(const Deviations& measured, const QString& placeholder) {
    measured_ = measured;
    show_figures();
    scene.set_deviations(measured.deviations);
    plot_->set_deviations(measured.sorted, placeholder);
  }

  void show_figures() {
    const Inspection& inspection = work().inspection;
    const std::optional<Deviation>& summary = measured_.summary;
    const std::optional<double> natural =
        summary ? std::optional(measure::natural_range(*summary)) : std::nullopt;
    const widgets::DeviationScale scale{inspection.range.value_or(natural.value_or(1.0)),
                                        inspection.tolerance_band()};
    scene.set_deviation_scale(scale);
    plot_->set_scale(scale);
    form_->show_values([&inspection](const Parameter& field) {
      const std::optional<double>& length = inspection.*length_named(field.name);
      return length ? exact_text(*length) : field.default_text;
    });
    const std::optional<double>& voxel = prepared_for_.options.voxel;
    form_->show_automatic("deviation-range", natural);
    form_->show_automatic("deviation-reach",
                          voxel ? std::optional(measure::usual_reach * *voxel) : std::nullopt);
    form_->editor("deviation-tolerance").setProperty("placeholderText", tr("none"));
    form_->set_row_visible("deviation-lower-tolerance", inspection.tolerance.has_value());
    form_->show_automatic("deviation-lower-tolerance", -inspection.tolerance.value_or(0.0));
    facts_->show_facts(summary ? facts_of(*summary) : std::vector<widgets::Fact>());
    show_labels();
    if (asked_ && asked_->first.options.reach != inspection.reach) {
      follow();
    }
  }

  QString length(double value) const {
    return widgets::length_label(value, work().inspection.unit);
  }

  /// The user's own, and on the map also the least and the most.
  void show_labels() {
    std::vector<widgets::PointLabel> labels;
    const widgets::PointValues& values = measured_.deviations;
    if (was_on_ && values && prepared_for_.source == work().source.drawn) {
      const std::vector<Vector3>& points = prepared_for_.source->points;
      const auto add = [&](const QString& name, std::size_t at) {
        labels.push_back(
            {{widgets::CloudRole::source, points[at]},
             name + (std::isnan((*values)[at]) ? tr("not compared") : length((*values)[at]))});
      };
      if (measured_.extremes) {
        add(tr("Least "), measured_.extremes->front());
        add(tr("Most "), measured_.extremes->back());
      }
      for (const widgets::PickedPoint& pin : work().inspection.labels) {
        if (const auto found = std::ranges::find(points, pin.point); found != points.end()) {
          add({}, static_cast<std::size_t>(found - points.begin()));
        }
      }
    }
    scene.set_labels(std::move(labels));
  }

  widgets::Fact acceptance_fact(const ToleranceBand& tolerance, const Census& census) const {
    const std::vector<float>& sorted = *measured_.sorted;
    const double limit = work().inspection.reach.value_or(tolerance.widest());
    const auto within = std::max<std::ptrdiff_t>(
        std::ranges::upper_bound(sorted, std::min(tolerance.high, limit)) -
            std::ranges::lower_bound(sorted, std::max(tolerance.low, -limit)),
        0);
    const Acceptance acceptance{tolerance,
                                static_cast<double>(within) / static_cast<double>(sorted.size()),
                                within == std::ssize(sorted)};
    return {acceptance.passed ? tr("Passed") : tr("Failed"),
            tr("%1 within").arg(widgets::qt_text(measure::within_text(acceptance))),
            tr("Of the points that the target covers. It passes only if all of them do. %1")
                .arg(widgets::qt_text(measure::not_compared_text(census)))};
  }

  std::vector<widgets::Fact> facts_of(const Deviation& deviation) const {
    const Census& census = *deviation.census;
    const QString whose = tr("Of the %1 within the maximum distance.")
                              .arg(widgets::count_of(deviation.compared, "point"));
    std::vector<widgets::Fact> facts;
    if (const std::optional<ToleranceBand> tolerance = work().inspection.tolerance_band()) {
      facts.push_back(acceptance_fact(*tolerance, census));
    }
    facts.push_back({tr("Not covered"), widgets::percent_label(census.share_not_covered()),
                     tr("The share of the source that has no deviation. %1")
                         .arg(widgets::qt_text(measure::not_compared_text(census)))});
    if (census.measured > 0) {
      facts.push_back({tr("Least"), length(census.min), tr("Of every measured point.")});
      facts.push_back({tr("Most"), length(census.max), tr("Of every measured point.")});
    }
    if (deviation.compared > 0) {
      facts.push_back(
          {tr("Median"), length(deviation.median),
           tr("Positive is %1. %2").arg(widgets::qt_text(census.positive_side), whose)});
      facts.push_back({tr("RMS"), length(deviation.rms), whose});
      facts.push_back({tr("95% within"), length(deviation.p95), whose});
    }
    facts.push_back({tr("Measured"), widgets::count_label(census.measured),
                     tr("The source's points that stand over the target's surface.")});
    if (census.model_covered) {
      facts.push_back({tr("Model covered"), widgets::percent_label(*census.model_covered),
                       tr("The share of the mesh's area over which the source has points.")});
    }
    return facts;
  }

  widgets::ParameterForm* form_ = new widgets::ParameterForm(
      {widgets::length_parameter("deviation-range", "Range",
                                 "The deviation at which the colours end."),
       widgets::length_parameter("deviation-tolerance", "Tolerance",
                                 "Points that deviate no more are green."),
       lower_tolerance_parameter(),
       widgets::length_parameter(
           "deviation-reach", "Max. distance",
           "The median, the RMS and the 95% leave out the points that lie farther off.")});
  widgets::FactTable* facts_ = new widgets::FactTable;
  widgets::DeviationPlot* plot_ = new widgets::DeviationPlot;
  QWidget* tab_ = nullptr;
  QAction* switch_ = nullptr;
  bool was_on_ = false;
  int gesture_ = document.new_gesture();
  std::optional<std::pair<Clouds, Pose>> asked_;
  Clouds prepared_for_;
  std::shared_ptr<Prepared> prepared_;
  Deviations measured_;
  JobRunner& measurer_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_deviation_map(const Workbench& workbench) {
  return std::make_unique<DeviationMap>(workbench);
}

}  // namespace certalign::gui
