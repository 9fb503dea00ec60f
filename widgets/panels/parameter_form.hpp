#pragma once

#include <QWidget>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/run/settings/parameter.hpp"

class QComboBox;
class QGridLayout;
class QLabel;

namespace certalign::widgets {

/// A labelled editor for each declared parameter, whose object name is the parameter's name.
/// Invalid text is refused on the spot, with the reason, and the editor goes back to its value.
class ParameterForm : public QWidget {
  Q_OBJECT

 public:
  explicit ParameterForm(const std::vector<Parameter>& parameters = {});

  void set_parameters(const std::vector<Parameter>& parameters);
  void show_values(const std::function<std::string(const Parameter&)>& text_of);
  /// Says what "auto" came to in the last run.
  void show_automatic(std::string_view name, std::optional<double> value);
  QWidget& editor(std::string_view name) { return *row_named(name).editor; }
  void set_row_visible(std::string_view name, bool visible);
  /// Disables each choice for which there is a reason, which becomes its tooltip.
  void refuse_choices(std::string_view name,
                      const std::function<std::optional<std::string>(const std::string&)>& reason);

  /// The least width of the labels' column. The default lines up forms above one another.
  void set_label_width(int width);
  /// Labels the lengths with this.
  void set_length_unit(const std::string& unit);

 signals:
  /// Only with valid text that differs from what was shown.
  void edited(const certalign::Parameter& parameter, const std::string& text);

 private:
  struct Row {
    Parameter parameter;
    QLabel* label = nullptr;
    QWidget* editor = nullptr;
    QLabel* refusal = nullptr;
    std::string text;
  };

  QWidget* make_editor(std::size_t row);
  void submit(std::size_t row, const std::string& text);
  Row& row_named(std::string_view name);
  static void show_value(const Row& row);

  QGridLayout* grid_;
  std::vector<Row> rows_;
  std::string length_unit_;
};

/// A positive length that may be left empty.
Parameter length_parameter(const std::string& name, const std::string& title,
                           const std::string& help);

/// A combo box that shrinks with its panel, and that a passing mouse wheel leaves alone.
QComboBox* panel_combo_box();

/// Submits what is being typed, which a toolbar button or a shortcut would not.
void finish_typing();

}  // namespace certalign::widgets
