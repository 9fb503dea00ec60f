#include <QSlider>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

constexpr int section_stops = 1000;

std::vector<Parameter> section_coordinates() {
  std::vector<Parameter> coordinates;
  for (const std::string axis : {"x", "y", "z"}) {
    coordinates.push_back({.name = "section-" + axis,
                           .title = axis,
                           .help = "Where the middle of the section lies. A new value moves it at "
                                   "right angles to its plane.",
                           .default_text = "0"});
  }
  return coordinates;
}

/// A slab through the aligned clouds, and the bar that turns and moves it.
class Section : public Feature {
 public:
  explicit Section(const Workbench& workbench) : Feature(workbench) {
    switch_ = add_tool({"section", tr("&Section"), tr("Section"), Qt::Key_S,
                        widgets::Glyph::section, tr("Cut a slab through the aligned clouds"), true},
                       [this](bool on) {
                         on ? cut(widgets::StandardView::top)
                            : set_slab(tr("end the section"), std::nullopt);
                       });
    add_bar();
    connect(slider_, &QSlider::valueChanged, this, &Section::slide_to);
    connect(slider_, &QSlider::sliderReleased, this, &Section::end_gesture);
    connect(&scene, &widgets::SceneView::drag_ended, this, &Section::end_gesture);
    connect(&scene, &widgets::SceneView::slab_dragged, this, [this](const measure::Slab& slab) {
      set_slab(tr("move the section"), slab, gesture_);
    });
    connect(form_, &widgets::ParameterForm::edited, this,
            [this](const Parameter&, const std::string& text) {
              if (std::optional<measure::Slab> slab = work().inspection.section) {
                slab->thickness = parse_number(text).value_or(usual_thickness());
                set_slab(tr("change the section's thickness"), slab);
              }
            });
    connect(position_, &widgets::ParameterForm::edited, this,
            [this](const Parameter& coordinate, const std::string& text) {
              move_to(coordinate.number_from(text));
            });
    connect(&document, &Document::survey_changed, this, &Section::show_slab);
    follow_document([this] { show_slab(); });
  }

 private:
  void add_bar() {
    QMenu& menu = *frame.menu(Menu::tools).addMenu(tr("&Cut a Section"));
    const auto button = [&](const QString& name, const QString& text, const QString& help,
                            std::optional<widgets::StandardView> view) {
      QAction* action =
          frame.add_action(menu, "section-" + name, text, {}, [this, view] { cut(view); });
      describe(action, QString(text).remove('&'), help);
      return widgets::button_for(enabled_while([this] { return shows_clouds(); }, action));
    };
    slider_->setObjectName("section-place");
    slider_->setAccessibleName(tr("Place of the section"));
    slider_->setToolTip(tr("Moves the slab through the clouds"));
    slider_->setRange(0, section_stops);
    slider_->setMinimumWidth(60);
    slider_->setSingleStep(5);
    slider_->setPageStep(50);
    slider_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    for (widgets::ParameterForm* form : {position_, form_}) {
      form->set_label_width(0);
      form->setContentsMargins(4, 0, 0, 0);
      form->setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Fixed);
    }
    form_->editor("section-thickness").setFixedWidth(3 * frame.fontMetrics().height());
    for (const Parameter& coordinate : section_coordinates()) {
      position_->editor(coordinate.name).setFixedWidth(5 * frame.fontMetrics().height());
    }
    bar_ = widgets::row_of({button("plan", tr("&Plan"), tr("A level slab, seen from above"),
                                   widgets::StandardView::top),
                            button("front", tr("&Front"), tr("An elevation, seen from the front"),
                                   widgets::StandardView::front),
                            button("side", tr("&Side"), tr("An elevation, seen from the right"),
                                   widgets::StandardView::right),
                            button("viewed", tr("As &viewed"),
                                   tr("A slab through the pivot that faces you"), std::nullopt),
                            slider_, position_, form_},
                           4);
    bar_->setContentsMargins(8, 5, 8, 5);
    frame.add_widget(Area::above_scene, bar_);
  }

  double usual_thickness() const {
    return rounded_length(std::max(0.04 * extent_of(scene.outline()).radius, 1e-9));
  }

  /// Where the clouds begin and end along the slab's normal, from its centre.
  std::pair<double, double> extent_across(const measure::Slab& slab,
                                          double left_out = 0.002) const {
    std::vector<double> places;
    for (const Vector3& point : scene.outline()) {
      places.push_back(slab.normal.dot(point - slab.centre));
    }
    return {quantile(places, left_out) - slab.thickness,
            quantile(places, 1.0 - left_out) + slab.thickness};
  }

  void cut(std::optional<widgets::StandardView> view) {
    display.set_blend(1.0);
    const std::optional<measure::Slab>& before = work().inspection.section;
    const widgets::Camera camera = scene.camera();
    measure::Slab slab{camera.pivot, (camera.position - camera.pivot).normalized(),
                       before ? before->thickness : usual_thickness()};
    if (view) {
      const widgets::Viewpoint viewpoint =
          !work().target.cloud || work().target.cloud->triangles.empty()
              ? widgets::squared_to_walls(scene.viewpoint(), scene.outline())
              : widgets::on_nearest_axes(scene.viewpoint());
      slab.normal = view == widgets::StandardView::top ? viewpoint.up : viewpoint.direction(*view);
      slab.centre = extent_of(scene.outline()).centre;
      // Halfway, since the median of a room lies in its floor.
      const auto [low, high] = extent_across(slab, 0.05);
      slab.centre += (view == widgets::StandardView::top ? 0.5 * (low + high) : 0.0) * slab.normal;
      scene.look_from(*view, viewpoint);
    }
    set_slab(tr("cut a section"), slab);
  }

  void slide_to(int stop) {
    if (std::optional<measure::Slab> slab = work().inspection.section) {
      const auto [low, high] = extent_across(*slab);
      slab->centre += std::lerp(low, high, 1.0 * stop / section_stops) * slab->normal;
      set_slab(tr("move the section"), slab, gesture_);
    }
  }

  /// A coordinate of the slab's centre in the result's frame, and its rate along the normal.
  struct Position {
    int axis = 0;
    double value = 0.0;
    double rate = 1.0;
  };

  /// On the axis that is nearest to its normal.
  Position position_of(const measure::Slab& slab) const {
    const Pose frame_pose = document.shows_survey() ? document.survey()->frame_pose() : Pose();
    const Vector3 normal = frame_pose.rotation * slab.normal;
    int axis = 0;
    normal.cwiseAbs().maxCoeff(&axis);
    return {axis, frame_pose(slab.centre)[axis], normal[axis]};
  }

  void move_to(double value) {
    if (std::optional<measure::Slab> slab = work().inspection.section) {
      const Position position = position_of(*slab);
      slab->centre += (value - position.value) / position.rate * slab->normal;
      set_slab(tr("move the section"), slab);
    }
  }

  void show_position(const measure::Slab& slab) {
    const Position position = position_of(slab);
    const int decimals =
        std::clamp(2 - static_cast<int>(std::floor(std::log10(slab.thickness))), 0, 12);
    position_->show_values([&](const Parameter&) {
      return QString::number(position.value, 'f', decimals).toStdString();
    });
    for (int axis = 0; const Parameter& coordinate : section_coordinates()) {
      position_->set_row_visible(coordinate.name, axis++ == position.axis);
    }
  }

  void end_gesture() { gesture_ = document.new_gesture(); }

  void set_slab(const QString& description, const std::optional<measure::Slab>& slab,
                int gesture = 0) {
    document.edit_inspection(
        description, [&slab](Inspection& changed) { changed.section = slab; }, gesture);
  }

  void show_slab() {
    const std::optional<measure::Slab>& slab = work().inspection.section;
    scene.set_slab(slab);
    switch_->setChecked(slab.has_value());
    bar_->setVisible(slab.has_value());
    if (slab) {
      const auto [low, high] = extent_across(*slab);
      const QSignalBlocker quiet(slider_);
      slider_->setValue(qRound(section_stops * std::clamp(-low / (high - low), 0.0, 1.0)));
      form_->show_values([&slab](const Parameter&) { return exact_text(slab->thickness); });
      show_position(*slab);
    }
  }

  QAction* switch_ = nullptr;
  QWidget* bar_ = nullptr;
  QSlider* slider_ = new QSlider(Qt::Horizontal);
  widgets::ParameterForm* form_ = new widgets::ParameterForm(
      {widgets::length_parameter("section-thickness", "Slab", "The thickness of the section.")});
  widgets::ParameterForm* position_ = new widgets::ParameterForm(section_coordinates());
  int gesture_ = document.new_gesture();
};

}  // namespace

std::unique_ptr<QObject> make_section(const Workbench& workbench) {
  return std::make_unique<Section>(workbench);
}

}  // namespace certalign::gui
