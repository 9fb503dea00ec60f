#include <algorithm>
#include <cmath>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/geometry/statistics.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Reads a point, and the distance between two.
class Ruler : public Feature {
 public:
  explicit Ruler(const Workbench& workbench) : Feature(workbench) {
    switch_ = add_pointer_tool(
        {"measure", tr("&Measure"), tr("Measure"), Qt::Key_M, widgets::Glyph::ruler,
         tr("Read a point, or the distance between two"), true},
        [this](bool on) {
          scene.set_pick_mode(on ? widgets::PickMode::points : widgets::PickMode::pairs);
          show_reading();
        });
    connect(&scene, &widgets::SceneView::point_picked, this,
            [this](widgets::CloudRole role, const Vector3& point) { pick({role, point}); });
    connect(
        &scene, &widgets::SceneView::scan_point_picked, this,
        [this](std::size_t scan, const Vector3& point) { pick({.point = point, .scan = scan}); });
    connect(&document, &Document::survey_changed, this, &Ruler::show_reading);
    connect(prompt_, &widgets::MessageBar::closed, this, [this] { switch_->setChecked(false); });
    connect(&scene, &widgets::SceneView::deviations_changed, this, &Ruler::show_reading);
    connect(&display, &Display::changed, this, &Ruler::show_reading);
    follow_document([this] { show_reading(); });
  }

 private:
  void pick(const widgets::PickedPoint& pin) {
    if (switch_->isChecked()) {
      document.edit_inspection(tr("measure"), [&pin](Inspection& changed) {
        changed.ruler.resize(changed.ruler.size() % 2);
        changed.ruler.push_back(pin);
      });
    }
  }

  /// Those of the clouds on show. A project's file may name any.
  std::vector<widgets::PickedPoint> shown_pins() const {
    std::vector<widgets::PickedPoint> pins = work().inspection.ruler;
    std::erase_if(pins, [this](const widgets::PickedPoint& pin) {
      return pin.scan ? !document.shows_survey() || *pin.scan >= document.survey()->scans().size()
                      : !work().has_clouds();
    });
    return pins;
  }

  /// Until a survey has been run, each scan is a group of its own.
  surveying::Placement placement_of(std::size_t scan) const {
    const SurveyWork& survey = *document.survey();
    return survey.result && !survey.is_outdated() ? survey.result->scans[scan]
                                                  : surveying::Placement{.group = scan};
  }

  bool share_a_frame(const widgets::PickedPoint& one, const widgets::PickedPoint& other) const {
    return !one.scan || placement_of(*one.scan).group == placement_of(*other.scan).group;
  }

  /// In the target's frame with the source at its pose, or in the frame of a scan's group.
  Vector3 place_of(const widgets::PickedPoint& pin) const {
    if (pin.scan) {
      return placement_of(*pin.scan).pose(pin.point);
    }
    return pin.role == widgets::CloudRole::source
               ? display.shown().cloud_pose.value_or(Pose())(pin.point)
               : pin.point;
  }

  QString length(double value) const { return widgets::length_label(value, unit()); }

  /// By the scene's size, however far the origin.
  int decimals() const {
    return std::clamp(
        4 - static_cast<int>(std::log10(std::max(extent_of(scene.outline()).radius, 1e-9))), 2, 9);
  }

  QString span_text(double value) const {
    return (QString::number(value, 'f', decimals()) + " " + widgets::qt_text(unit())).trimmed();
  }

  QString readout(const widgets::PickedPoint& pin) const {
    const Vector3 place = place_of(pin);
    const QString role = pin.role == widgets::CloudRole::source ? tr("Source") : tr("Target");
    QString text = (pin.scan ? tr("Scan %1:").arg(*pin.scan + 1) : role) +
                   tr(" point at %1, %2, %3")
                       .arg(place.x(), 0, 'f', decimals())
                       .arg(place.y(), 0, 'f', decimals())
                       .arg(place.z(), 0, 'f', decimals());
    if (pin.scan) {
      return text + ".";
    }
    const Cloud& cloud = *work().scan(pin.role).drawn;
    const auto index =
        static_cast<std::size_t>(std::ranges::find(cloud.points, pin.point) - cloud.points.begin());
    if (index < cloud.intensities.size()) {
      text += tr(", intensity %1").arg(widgets::number_label(cloud.intensities[index]));
    }
    if (const widgets::PointValues& deviations = scene.deviations();
        pin.role == widgets::CloudRole::source && deviations && index < deviations->size()) {
      const double deviation = (*deviations)[index];
      text += std::isnan(deviation) ? tr(", not compared")
                                    : tr(", deviation %1").arg(length(deviation));
    }
    return text + ".";
  }

  void show_reading() {
    const std::vector<widgets::PickedPoint> pins = shown_pins();
    const bool has_span = pins.size() == 2 && share_a_frame(pins[0], pins[1]);
    const Vector3 span =
        has_span ? Vector3(place_of(pins[1]) - place_of(pins[0])) : Vector3::Zero();
    const QString distance = has_span ? span_text(span.norm()) : QString();
    scene.set_ruler(pins, distance);
    if (!switch_->isChecked()) {
      prompt_->dismiss();
      return;
    }
    // Always two lines, so that the view does not move under the pointer.
    QString text = tr("Click a point to read it.\nA second click gives the distance.");
    if (pins.size() == 1) {
      text = readout(pins[0]) + tr("\nClick another for the distance.");
    } else if (pins.size() == 2 && !has_span) {
      text =
          readout(pins[1]) + tr("\nThe two scans are not in one frame, so there is no distance.");
    } else if (has_span) {
      text = readout(pins[1]) +
             tr("\n%1 apart: x %2, y %3, z %4.")
                 .arg(distance, span_text(span.x()), span_text(span.y()), span_text(span.z()));
    }
    std::vector<widgets::Offer> offers{{tr("C&lear"), [this] { clear(); }}};
    if (!pins.empty() && pins.back().role == widgets::CloudRole::source && scene.deviations()) {
      offers.insert(offers.begin(),
                    {tr("&Pin a Label"), [this, pin = pins.back()] { label(pin); }});
    }
    prompt_->post(widgets::MessageBar::Kind::note, text, offers);
  }

  void label(const widgets::PickedPoint& pin) {
    document.edit_inspection(tr("pin a label"), [&pin](Inspection& changed) {
      changed.labels.push_back(pin);
      changed.ruler.clear();
      changed.cloud_colouring = widgets::CloudColouring::deviation;
    });
  }

  /// The measurement, or else the labels.
  void clear() {
    document.edit_inspection(tr("measure"), [](Inspection& changed) {
      (changed.ruler.empty() ? changed.labels : changed.ruler).clear();
    });
  }

  widgets::MessageBar* prompt_ = add_prompt("measure-prompt");
  QAction* switch_ = nullptr;
};

}  // namespace

std::unique_ptr<QObject> make_ruler(const Workbench& workbench) {
  return std::make_unique<Ruler>(workbench);
}

}  // namespace certalign::gui
