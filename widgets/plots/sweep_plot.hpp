#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "widgets/plots/plot.hpp"

namespace certalign::widgets {

struct SweepMark {
  double value = 0.0;
  std::size_t inliers = 0;
  double drift = 0.0;           ///< How far the pose has moved, as a length.
  std::optional<double> error;  ///< How far it lies from the true pose.
};

/// Inliers and the pose's drift against a setting. A click adopts the nearest value.
class SweepPlot : public Plot {
  Q_OBJECT

 public:
  explicit SweepPlot(QWidget* parent = nullptr);

  /// By ascending value; a sweep under way may pass those it has. Empty clears the plot.
  void set_marks(std::vector<SweepMark> marks);
  /// The lowest and highest value of the stable range.
  void set_stable_range(std::optional<std::pair<double, double>> range);
  /// The setting's name, and its value in use.
  void set_setting(const QString& name, double value);

 signals:
  void value_chosen(double value);

 protected:
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  std::optional<std::size_t> mark_near(double pixel) const;
  double largest_drift() const;

  std::vector<SweepMark> marks_;
  std::optional<std::pair<double, double>> stable_;
  QString setting_;
  double in_use_ = 0.0;
  std::optional<std::size_t> hovered_;
};

}  // namespace certalign::widgets
