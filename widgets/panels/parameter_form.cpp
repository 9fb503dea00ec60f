#include "widgets/panels/parameter_form.hpp"

#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QLineEdit>
#include <QStandardItemModel>
#include <QWheelEvent>
#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/run/settings/settings.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

class PanelComboBox : public QComboBox {
 protected:
  void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

/// Leaves Ctrl+E to the window, and Undo and Redo unless there is typing to take back.
class PanelField : public QLineEdit {
 protected:
  bool event(QEvent* event) override {
    if (event->type() == QEvent::ShortcutOverride) {
      const auto* key = static_cast<QKeyEvent*>(event);
      const bool undoes = key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo);
      if ((undoes && !isUndoAvailable() && !isRedoAvailable()) ||
          key->keyCombination() == (Qt::CTRL | Qt::Key_E)) {
        return false;
      }
    }
    return QLineEdit::event(event);
  }
};

QString editor_tooltip(const Parameter& parameter) {
  QString text = qt_text(parameter.help);
  if (parameter.kind != ParameterKind::flag && parameter.kind != ParameterKind::choice) {
    text += "\n" + capitalised(qt_text(parameter.range_text()));
    text += parameter.unit.empty() ? "." : ", in " + qt_text(parameter.unit) + ".";
  }
  if (parameter.can_be_automatic()) {
    text += ParameterForm::tr(" Leave it empty to have it chosen for you.");
  }
  return plain_tooltip(text);
}

/// A short unit goes in the label, and a long one in the tooltip only.
QString row_title(const Parameter& parameter, const std::string& length_unit) {
  if (parameter.unit == "file units") {
    return with_unit(qt_text(parameter.title), length_unit);
  }
  const bool short_unit = !parameter.unit.empty() && parameter.unit.size() <= 2;
  return qt_text(parameter.title + (short_unit ? " (" + parameter.unit + ")" : ""));
}

std::string typed_text(const Parameter& parameter, QString text) {
  text = text.trimmed();
  if (parameter.kind == ParameterKind::real && QLocale().decimalPoint() == ",") {
    text.replace(',', '.');
  }
  return text.isEmpty() ? parameter.default_text : text.toStdString();
}

}  // namespace

ParameterForm::ParameterForm(const std::vector<Parameter>& parameters)
    : grid_(new QGridLayout(this)) {
  grid_->setContentsMargins({});
  grid_->setVerticalSpacing(6);
  set_label_width(fontMetrics().horizontalAdvance("Time limit (s) "));
  grid_->setColumnStretch(1, 1);
  set_parameters(parameters);
}

void ParameterForm::set_label_width(int width) { grid_->setColumnMinimumWidth(0, width); }

void ParameterForm::set_length_unit(const std::string& unit) {
  length_unit_ = unit;
  for (const Row& row : rows_) {
    if (row.label != nullptr) {
      row.label->setText(row_title(row.parameter, unit));
    }
  }
}

void ParameterForm::set_parameters(const std::vector<Parameter>& parameters) {
  for (const Row& row : rows_) {
    row.editor->disconnect(this);
    delete row.label;
    delete row.editor;
    delete row.refusal;
  }
  rows_.clear();
  for (const Parameter& parameter : parameters) {
    const int line = 2 * static_cast<int>(rows_.size());
    Row& row = rows_.emplace_back(Row{.parameter = parameter, .text = parameter.default_text});
    row.editor = make_editor(rows_.size() - 1);
    row.editor->setObjectName(qt_text(parameter.name));
    row.editor->setAccessibleName(qt_text(parameter.title));
    row.editor->setToolTip(editor_tooltip(parameter));
    if (parameter.kind == ParameterKind::flag) {
      grid_->addWidget(row.editor, line, 0, 1, 2);
    } else {
      row.label = plain_label(row_title(parameter, length_unit_));
      row.label->setWordWrap(true);
      row.label->setToolTip(row.editor->toolTip());
      grid_->addWidget(row.label, line, 0);
      grid_->addWidget(row.editor, line, 1);
    }
    row.refusal = paragraph(qt_text(parameter.name) + "-refusal");
    row.refusal->setProperty("role", "refusal");
    grid_->addWidget(row.refusal, line + 1, 0, 1, 2);
    row.refusal->hide();
    show_value(row);
  }
}

QWidget* ParameterForm::make_editor(std::size_t row) {
  const Parameter& parameter = rows_[row].parameter;
  if (parameter.kind == ParameterKind::flag) {
    auto* box = new QCheckBox(qt_text(parameter.title));
    connect(box, &QCheckBox::clicked, this,
            [this, row](bool on) { submit(row, on ? "on" : "off"); });
    return box;
  }
  if (parameter.kind == ParameterKind::choice) {
    QComboBox* box = panel_combo_box();
    for (const std::string& choice : parameter.choices) {
      box->addItem(qt_text(choice));
    }
    if (box->findText(qt_text(parameter.default_text)) < 0) {
      box->insertItem(0, qt_text(parameter.default_text));
    }
    connect(box, &QComboBox::activated, this,
            [this, row, box] { submit(row, box->currentText().toStdString()); });
    return box;
  }
  auto* field = new PanelField;
  field->setAcceptDrops(false);
  field->setPlaceholderText(qt_text(parameter.default_text));
  connect(field, &QLineEdit::editingFinished, this, [this, row, field] {
    if (field->isModified() || field->text() != qt_text(rows_[row].text)) {
      submit(row, typed_text(rows_[row].parameter, field->text()));
    }
  });
  return field;
}

void ParameterForm::submit(std::size_t row, const std::string& text) {
  Row& entry = rows_[row];
  const std::string before = entry.text;
  try {
    entry.parameter.check(text);
    entry.text = text;
    entry.refusal->hide();
  } catch (const UsageError& error) {
    entry.refusal->setText(qt_text(error.what()));
    entry.refusal->show();
  }
  show_value(entry);
  if (entry.text != before) {
    emit edited(Parameter(entry.parameter), text);
  }
}

void ParameterForm::show_values(const std::function<std::string(const Parameter&)>& text_of) {
  for (Row& row : rows_) {
    // What has not changed is left alone, since someone may be typing there.
    if (std::string text = text_of(row.parameter); text != row.text) {
      row.text = std::move(text);
      row.refusal->hide();
      show_value(row);
    }
  }
}

void ParameterForm::show_value(const Row& row) {
  if (auto* check_box = qobject_cast<QCheckBox*>(row.editor)) {
    check_box->setChecked(row.text != automatic_text && row.parameter.flag_from(row.text));
  } else if (auto* combo_box = qobject_cast<QComboBox*>(row.editor)) {
    combo_box->setCurrentText(qt_text(row.text));
  } else if (auto* field = qobject_cast<QLineEdit*>(row.editor)) {
    field->setText(row.text == automatic_text ? QString() : qt_text(row.text));
    field->setCursorPosition(0);
  }
}

void ParameterForm::show_automatic(std::string_view name, std::optional<double> value) {
  if (auto* field = qobject_cast<QLineEdit*>(row_named(name).editor)) {
    field->setPlaceholderText(qt_text(automatic_text) +
                              (value ? " (" + number_text(*value) + ")" : QString()));
  }
}

void ParameterForm::set_row_visible(std::string_view name, bool visible) {
  const Row& row = row_named(name);
  row.editor->setVisible(visible);
  if (row.label != nullptr) {
    row.label->setVisible(visible);
  }
}

void ParameterForm::refuse_choices(
    std::string_view name,
    const std::function<std::optional<std::string>(const std::string&)>& reason) {
  const auto* box = qobject_cast<QComboBox*>(row_named(name).editor);
  const auto* items = qobject_cast<QStandardItemModel*>(box->model());
  for (int index = 0; index < items->rowCount(); ++index) {
    QStandardItem* item = items->item(index);
    const std::optional<std::string> why = reason(item->text().toStdString());
    item->setEnabled(!why);
    item->setToolTip(plain_tooltip(qt_text(why.value_or(""))));
  }
}

ParameterForm::Row& ParameterForm::row_named(std::string_view name) {
  const auto found =
      std::ranges::find_if(rows_, [name](const Row& row) { return row.parameter.name == name; });
  return rows_.at(static_cast<std::size_t>(found - rows_.begin()));
}

Parameter length_parameter(const std::string& name, const std::string& title,
                           const std::string& help) {
  Parameter parameter = common_parameter("threshold");
  parameter.name = name;
  parameter.title = title;
  parameter.help = help;
  return parameter;
}

QComboBox* panel_combo_box() {
  auto* box = new PanelComboBox;
  box->setFocusPolicy(Qt::StrongFocus);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMinimumContentsLength(6);
  box->setMaxVisibleItems(16);
  return box;
}

void finish_typing() {
  if (auto* field = qobject_cast<QLineEdit*>(QApplication::focusWidget())) {
    emit field->editingFinished();
  }
}

}  // namespace certalign::widgets
