#pragma once

#include <QWidget>
#include <optional>

#include "engine/run/settings/settings.hpp"

class QComboBox;
class QLabel;
class QSlider;

namespace certalign::widgets {

class ParameterForm;

/// Every setting of a run, laid out from the declarations.
class SettingsPanel : public QWidget {
  Q_OBJECT

 public:
  SettingsPanel();

  /// `matches` is whether the pairs come from matching, and `has_clouds` whether ICP can follow.
  void show_settings(const Settings& settings, bool matches, bool has_clouds);
  /// What the last run used.
  void show_used(std::optional<double> voxel, std::optional<double> threshold);

 signals:
  /// `what` is the setting's title.
  void edited(const QString& what, const certalign::Settings& settings);
  /// Throughout a move of the slider.
  void threshold_slid(double threshold);
  void slide_ended();

 private:
  void choose_solver(int row);
  void show_solver();
  void show_slider();

  Settings settings_;
  std::string shown_solver_;
  std::optional<double> used_threshold_;
  double slider_centre_ = 0.0;

  QWidget* matching_section_;
  ParameterForm* matching_;
  QComboBox* solvers_;
  QLabel* summary_;
  ParameterForm* main_;
  QSlider* slider_;
  QWidget* fold_button_ = nullptr;
  ParameterForm* advanced_;
  ParameterForm* own_;
};

}  // namespace certalign::widgets
