#include "widgets/experiment/experiment_form.hpp"

#include <QComboBox>
#include <QLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QToolButton>
#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// Empty where only the user can know which values are worth trying.
std::vector<std::string> usual_values(const Parameter& parameter) {
  return parameter.kind == ParameterKind::flag ? std::vector<std::string>{"on", "off"}
                                               : parameter.choices;
}

QString problems_text(const experiment::Experiment& shown) {
  if (shown.generator) {
    return ExperimentForm::tr("Generated, with true poses.");
  }
  return count_of(shown.problems.size(), "problem") +
         (shown.has_truth() ? ExperimentForm::tr(", scored against true poses.")
                            : ExperimentForm::tr(", scored by the verdict's probability."));
}

}  // namespace

ExperimentForm::ExperimentForm(QMenu* problems)
    : title_(paragraph("experiment-title")),
      problems_(muted_label()),
      seeds_(new ParameterForm({experiment::seeds_parameter()})),
      limits_(new QLineEdit),
      limits_row_(row_of({plain_label(tr("Right within")), limits_})),
      factors_(column_of({}, 10)),
      unvaried_(muted_label()),
      plan_(paragraph("experiment-plan")),
      warning_(paragraph("experiment-warning")),
      run_(new QPushButton) {
  auto* choose = new QPushButton(tr("Choose"));
  choose->setObjectName("experiment-problems");
  choose->setAccessibleName(tr("Choose the problems"));
  choose->setMenu(problems);
  title_->setFont(scaled_font(font(), 1.0, true));
  seeds_->set_label_width(0);
  limits_->setObjectName("experiment-limits");
  limits_->setAccessibleName(tr("Right within"));
  limits_->setPlaceholderText(tr("5°, a tenth of the size"));
  limits_->setToolTip(tr("The degrees and the distance up to which a pose is right: 5, 0.1"));
  auto* add = new QPushButton(tr("Add"));
  add->setObjectName("experiment-add");
  add->setToolTip(tr("Vary another setting"));
  warning_->setProperty("role", "caveat");
  run_->setObjectName("experiment-run");
  run_->setProperty("role", "primary");

  details_ = column_of(
      {seeds_, limits_row_, new QWidget, row_of({section_heading(tr("Vary")), nullptr, add}),
       factors_, unvaried_, new QWidget, plan_, warning_, run_},
      8);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(14, 12, 14, 8);
  layout->addWidget(column_of({row_of({section_heading(tr("Problems")), nullptr, choose}), title_,
                               problems_, details_, nullptr}));

  connect(add, &QPushButton::clicked, this, &ExperimentForm::add_unused_row);
  connect(limits_, &QLineEdit::textEdited, this, &ExperimentForm::edited);
  connect(seeds_, &ParameterForm::edited, this,
          [this](const Parameter& seeds, const std::string& text) {
            shown_.seeds = static_cast<std::size_t>(seeds.number_from(text));
            emit edited();
          });
  show_experiment({});
}

void ExperimentForm::show_experiment(const experiment::Experiment& shown) {
  shown_ = shown;
  details_->setVisible(has_problems());
  title_->setText(qt_text(shown.title));
  title_->setVisible(has_problems());
  problems_->setText(has_problems() ? problems_text(shown)
                                    : tr("Choose your own scan pairs, or generated problems."));
  seeds_->setVisible(shown.generator.has_value());
  seeds_->show_values([&shown](const Parameter&) { return std::to_string(shown.seeds); });
  limits_row_->setVisible(shown.has_truth());
  const auto& [degrees, distance] = shown.right_within;
  limits_->setText(distance ? qt_text(exact_text(degrees) + ", " + exact_text(*distance)) : "");
  const QString fixed =
      qt_text(flags::shell_command(flags::setting_arguments(shown.settings, !shown.generator)));
  unvaried_->setText(fixed.isEmpty() ? tr("The other settings are the defaults.")
                                     : tr("Unless varied: %1").arg(fixed));
  for (const FactorRow& row : std::exchange(rows_, {})) {
    delete row.holder;
  }
  for (const experiment::Factor& factor : shown.factors) {
    add_row(factor);
  }
}

experiment::Experiment ExperimentForm::experiment() const {
  experiment::Experiment typed = shown_;
  if (!limits_->text().trimmed().isEmpty()) {
    typed.right_within = experiment::limits_from(limits_->text().remove(u'°').toStdString());
  } else if (typed.right_within.distance) {
    typed.right_within = {};
  }
  typed.factors.clear();
  for (const FactorRow& row : rows_) {
    if (const QString values = row.values->text().trimmed(); !values.isEmpty()) {
      typed.factors.push_back(
          experiment::factor_from(row.name->currentText().toStdString(), values.toStdString()));
    }
  }
  return typed;
}

void ExperimentForm::show_plan(const QString& text, const QString& warning) {
  plan_->setText(text);
  plan_->setVisible(!text.isEmpty());
  warning_->setText(warning);
  warning_->setVisible(!warning.isEmpty());
}

/// Those that are varied most often come first.
std::vector<Parameter> ExperimentForm::variable_settings() const {
  std::vector<Parameter> settings{
      {.name = "solver", .help = "The solvers to compare.", .kind = ParameterKind::choice}};
  const auto add = [&settings](const Parameter& parameter) {
    if (std::ranges::count(settings, parameter.name, &Parameter::name) == 0) {
      settings.push_back(parameter);
    }
  };
  add(common_parameter("threshold"));
  if (shown_.generator) {
    std::ranges::for_each(synthetic::problem_parameters(), add);
  }
  for (const Parameter& parameter : common_parameters()) {
    if (parameter.name != "threads" && !(shown_.generator && flags::is_about_clouds(parameter))) {
      add(parameter);
    }
  }
  for (const solvers::Solver& solver : solvers::solver_table()) {
    if (!solvers::why_not(solver, shown_.settings.motion)) {
      settings.front().choices.push_back(solver.id);
    }
    for (Parameter parameter : solver.parameters) {
      parameter.name = solver.id + "." + parameter.name;
      add(parameter);
    }
  }
  return settings;
}

void ExperimentForm::add_row(const experiment::Factor& factor) {
  FactorRow row{.name = panel_combo_box(), .values = new QLineEdit};
  const std::vector<Parameter> settings = variable_settings();
  for (const Parameter& setting : settings) {
    const std::string accepted =
        setting.name == "solver" ? listed(setting.choices, "or") : setting.range_text();
    row.name->addItem(qt_text(setting.name),
                      qt_text(experiment::values_text({{}, usual_values(setting)})));
    row.name->setItemData(row.name->count() - 1,
                          plain_tooltip(qt_text(setting.help + " It takes " + accepted + ".")),
                          Qt::ToolTipRole);
  }
  if (row.name->findText(qt_text(factor.name)) < 0) {
    row.name->addItem(qt_text(factor.name));
  }
  row.name->setCurrentText(qt_text(factor.name));
  row.name->setAccessibleName(tr("Setting to vary"));
  row.values->setText(qt_text(experiment::values_text(factor)));
  row.values->setCursorPosition(0);
  row.values->setPlaceholderText(tr("values, with commas between"));
  show_help(row);
  auto* remove = new QToolButton;
  remove->setText("×");
  remove->setProperty("role", "action");
  remove->setAccessibleName(tr("Do not vary this"));
  remove->setToolTip(remove->accessibleName());
  row.holder = column_of({row_of({row.name, remove}, 4), row.values}, 4);
  factors_->layout()->addWidget(row.holder);
  rows_.push_back(row);

  connect(row.name, &QComboBox::activated, this, [this, row] {
    row.values->setText(row.name->currentData().toString());
    row.values->setFocus();
    show_help(row);
    emit edited();
  });
  connect(row.values, &QLineEdit::textEdited, this, &ExperimentForm::edited);
  connect(remove, &QToolButton::clicked, this, [this, holder = row.holder] {
    std::erase_if(rows_, [holder](const FactorRow& one) { return one.holder == holder; });
    holder->hide();
    holder->deleteLater();
    emit edited();
  });
}

void ExperimentForm::add_unused_row() {
  for (const Parameter& setting : variable_settings()) {
    if (std::ranges::none_of(rows_, [&](const FactorRow& row) {
          return row.name->currentText() == qt_text(setting.name);
        })) {
      add_row({setting.name, usual_values(setting)});
      rows_.back().values->setFocus();
      emit edited();
      return;
    }
  }
}

void ExperimentForm::show_help(const FactorRow& row) {
  row.values->setObjectName("vary-" + row.name->currentText());
  row.values->setAccessibleName(tr("Values of %1").arg(row.name->currentText()));
  row.values->setToolTip(row.name->currentData(Qt::ToolTipRole).toString());
}

}  // namespace certalign::widgets
