#include "widgets/panels/settings_panel.hpp"

#include <QComboBox>
#include <QSlider>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>

#include "engine/solvers/solver_table.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// The slider spans a factor of ten each way from its centre.
constexpr int slider_steps_per_decade = 50;

enum class Placement : std::uint8_t { matching, main, advanced };

std::vector<Parameter> parameters_placed(Placement placement) {
  std::vector<Parameter> chosen;
  for (const Parameter& parameter : common_parameters()) {
    const std::string& name = parameter.name;
    const bool is_main =
        name == "motion" || name == "axis" || name == "scale-range" || name == "threshold";
    const Placement otherwise = name == "voxel" ? Placement::matching : Placement::advanced;
    if ((is_main ? Placement::main : otherwise) == placement) {
      chosen.push_back(parameter);
    }
  }
  return chosen;
}

}  // namespace

SettingsPanel::SettingsPanel()
    : matching_(new ParameterForm(parameters_placed(Placement::matching))),
      solvers_(panel_combo_box()),
      summary_(muted_label()),
      main_(new ParameterForm(parameters_placed(Placement::main))),
      slider_(new QSlider(Qt::Horizontal)),
      advanced_(new ParameterForm(parameters_placed(Placement::advanced))),
      own_(new ParameterForm) {
  solvers_->setObjectName("solver");
  solvers_->setAccessibleName(tr("Solver"));
  for (const solvers::Solver& solver : solvers::solver_table()) {
    solvers_->addItem(qt_text(solver.title), qt_text(solver.id));
    solvers_->setItemData(solvers_->count() - 1, plain_tooltip(qt_text(solver.summary)),
                          Qt::ToolTipRole);
  }
  summary_->setFont(scaled_font(font(), 0.9));
  slider_->setObjectName("threshold-slider");
  slider_->setAccessibleName(tr("Threshold"));
  slider_->setRange(-slider_steps_per_decade, slider_steps_per_decade);
  slider_->setToolTip(tr("The threshold, from a tenth to ten times its first value"));

  matching_section_ = column_of({section_heading(tr("Matching")), matching_});
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(18);
  column->addWidget(matching_section_);
  QWidget* fold = folded(tr("Advanced"), column_of({own_, advanced_}));
  fold_button_ = fold->focusProxy();
  column->addWidget(
      column_of({section_heading(tr("Solver")), solvers_, summary_, main_, slider_, fold}));

  for (const ParameterForm* form : {matching_, main_, advanced_}) {
    connect(form, &ParameterForm::edited, this,
            [this](const Parameter& parameter, const std::string& text) {
              Settings changed = settings_;
              set_setting(changed, parameter.name, text);
              emit edited(qt_text(parameter.title), changed);
            });
  }
  connect(own_, &ParameterForm::edited, this,
          [this](const Parameter& parameter, const std::string& text) {
            Settings changed = settings_;
            changed.solver_parameters.texts.erase(parameter.name);
            if (text != parameter.default_text) {
              changed.solver_parameters.texts[parameter.name] = text;
            }
            emit edited(qt_text(parameter.title), changed);
          });
  connect(solvers_, &QComboBox::activated, this, &SettingsPanel::choose_solver);
  connect(slider_, &QSlider::sliderReleased, this, &SettingsPanel::slide_ended);
  connect(slider_, &QSlider::valueChanged, this, [this](int step) {
    const double decades = static_cast<double>(step) / slider_steps_per_decade;
    emit threshold_slid(slider_centre_ * std::pow(10.0, decades));
  });
}

void SettingsPanel::show_settings(const Settings& settings, bool matches, bool has_clouds) {
  settings_ = settings;
  show_solver();
  for (ParameterForm* form : {matching_, main_, advanced_}) {
    form->show_values([&](const Parameter& shown) { return setting_text(settings, shown.name); });
  }
  own_->show_values([&](const Parameter& shown) { return settings.solver_parameters.text(shown); });
  matching_section_->setVisible(matches);
  main_->set_row_visible("axis", settings.motion == Motion::axis);
  main_->set_row_visible("scale-range", settings.motion == Motion::similarity);
  advanced_->set_row_visible("descriptor", matches);
  advanced_->set_row_visible("shot-radius", matches && settings.descriptor == Descriptor::shot);
  advanced_->set_row_visible("refine", has_clouds);
  advanced_->set_row_visible("refiner", has_clouds && settings.refine);
  advanced_->set_row_visible("refiner-reach",
                             has_clouds && settings.refine && settings.refiner != Refiner::plane);
  advanced_->set_row_visible("overrule", has_clouds && settings.solver == Settings().solver);
  show_slider();
}

void SettingsPanel::show_used(std::optional<double> voxel, std::optional<double> threshold) {
  used_threshold_ = threshold;
  if (!threshold) {
    slider_centre_ = 0.0;
  }
  matching_->show_automatic("voxel", settings_.voxel ? std::nullopt : voxel);
  main_->show_automatic("threshold", settings_.threshold ? std::nullopt : threshold);
  show_slider();
}

void SettingsPanel::choose_solver(int row) {
  const solvers::Solver& solver = solvers::solver_table()[static_cast<std::size_t>(row)];
  if (solver.id == settings_.solver) {
    return;
  }
  Settings changed = settings_;
  changed.solver = solver.id;
  changed.solver_parameters = {};
  if (solvers::why_not(solver, changed.motion)) {
    changed.motion = solver.motions.front();
  }
  emit edited(tr("Solver"), changed);
}

void SettingsPanel::show_solver() {
  const int row = solvers_->findData(qt_text(settings_.solver));
  solvers_->setCurrentIndex(row);
  if (row < 0 || settings_.solver == shown_solver_) {
    return;
  }
  const solvers::Solver& solver = solvers::solver_table()[static_cast<std::size_t>(row)];
  shown_solver_ = solver.id;
  summary_->setText(qt_text(solver.summary));
  summary_->setToolTip(plain_tooltip(qt_text(solver.citation)));
  own_->set_parameters(solver.parameters);
  own_->setVisible(!solver.parameters.empty());
  main_->refuse_choices("motion", [&](const std::string& motion) {
    return solvers::why_not(solver, motion_named(motion));
  });

  // New editors would otherwise come last in the window's tab order.
  QWidget* previous = fold_button_;
  for (const Parameter& parameter : solver.parameters) {
    QWidget* editor = &own_->editor(parameter.name);
    setTabOrder(previous, editor);
    previous = editor;
  }
}

void SettingsPanel::show_slider() {
  const double threshold = settings_.threshold.value_or(used_threshold_.value_or(0.0));
  slider_->setEnabled(threshold > 0.0);
  if (slider_->isSliderDown()) {
    return;
  }
  if (threshold > 10.1 * slider_centre_ || threshold < slider_centre_ / 10.1) {
    slider_centre_ = threshold;
  }
  const double decades = threshold > 0.0 ? std::log10(threshold / slider_centre_) : 0.0;
  const QSignalBlocker quiet(slider_);
  slider_->setValue(static_cast<int>(std::lround(decades * slider_steps_per_decade)));
}

}  // namespace certalign::widgets
