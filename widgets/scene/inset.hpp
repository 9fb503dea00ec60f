#pragma once

#include <QAbstractButton>

#include "widgets/scene/scene.hpp"

namespace certalign::widgets {

class SceneView;

/// A small view in a corner of a large one. It shows the clouds aligned while the large one shows
/// their correspondences, and the reverse.
class Inset : public QAbstractButton {
 public:
  explicit Inset(QWidget* large);

  /// Whether the scene has a pose and correspondences, and no tool needs the room.
  static bool suits(const Scene& scene);
  /// In the large view's coordinates.
  static QRect place_in(QSize large);

  void show_other_side_of(const Scene& scene);

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  SceneView* view_;
  Theme theme_;
};

}  // namespace certalign::widgets
