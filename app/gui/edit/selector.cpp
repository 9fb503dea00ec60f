#include <algorithm>
#include <array>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/base/text.hpp"
#include "engine/measure/volume.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Both are by CloudRole.
using Regions = std::array<std::optional<measure::Region>, 2>;
using Selected = std::array<widgets::PointValues, 2>;

widgets::PointValues points_within(const Cloud& cloud, const std::optional<measure::Region>& region,
                                   const RunControl& control) {
  const auto marks = std::make_shared<std::vector<float>>(cloud.size());
  for (std::size_t at = 0; region && at < cloud.size(); ++at) {
    if (at % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    (*marks)[at] = region->contains(cloud.points[at]) ? 1.0F : 0.0F;
  }
  return marks;
}

QString volume_text(const std::optional<Volume>& volume, const Vector3& up,
                    const std::string& unit) {
  if (!volume) {
    return QObject::tr("There is no volume, since the two clouds share no area in plan.");
  }
  const auto amount = [&unit](double value, int digits, const char* power) {
    return widgets::qt_text(rounded_text(value, digits) + (unit.empty() ? "" : " " + unit + power));
  };
  int axis = 0;
  up.cwiseAbs().maxCoeff(&axis);
  return QObject::tr("Cut %1 and fill %2, each ± %3, over an area of %4. Up is %5%6.")
      .arg(amount(volume->cut, 4, "³"), amount(volume->fill, 4, "³"),
           amount(volume->uncertainty, 2, "³"), amount(volume->area, 4, "²"),
           up[axis] > 0.0 ? "+" : "−", QChar('X' + axis));
}

/// Selects points with a lasso or a turned box, to keep them, leave them out, refine on them or
/// measure their volume. Each outline adds to the selection.
class Selector : public Feature {
 public:
  explicit Selector(const Workbench& workbench) : Feature(workbench) {
    add_mode({"lasso", tr("Select with a L&asso"), tr("Lasso"), Qt::Key_L, widgets::Glyph::lasso,
              tr("Select points by drawing around them")},
             widgets::DragMode::lasso, tr("Draw around the points. Ctrl+drag orbits."));
    add_mode({"box", tr("Select with a &Box"), tr("Box"), Qt::Key_B, widgets::Glyph::box,
              tr("Select points with a box at any angle")},
             widgets::DragMode::box, tr("Drag along one side, then click to set the width."));
    const auto has_pose = [this] { return work().has_clouds() && document.result_fits(); };
    enabled_while(has_pose, frame.add_action(frame.menu(Menu::tools), "refine-on-stable",
                                             tr("&Refine on the Stable Part"), {},
                                             [this] { refine_on({}); }));
    enabled_while(
        [this] { return work().has_clouds(); },
        frame.add_action(frame.menu(Menu::tools), "measure-volume", tr("Cut and &Fill Volume"), {},
                         [this] { measure_volume(std::nullopt); }));
    connect(&scene, &widgets::SceneView::regions_drawn, this, &Selector::select);
    connect(&document, &Document::work_changed, this, [this] {
      if (selected_in_.has_clouds() &&
          (work().source != selected_in_.source || work().target != selected_in_.target)) {
        clear();
      }
    });
  }

 private:
  void add_mode(const Tool& tool, widgets::DragMode mode, const QString& advice) {
    QAction* action = add_pointer_tool(tool, [this, mode, advice](bool on) {
      scene.set_drag_mode(on ? mode : widgets::DragMode::orbit);
      advice_ = on ? advice : QString();
      clear();
    });
    connect(prompt_, &widgets::MessageBar::closed, this, [action] { action->setChecked(false); });
  }

  void clear() {
    marker_.discard();
    selected_in_ = {};
    show({}, {});
  }

  void select(Regions regions) {
    for (std::size_t side = 0; side < 2; ++side) {
      if (std::optional<measure::Region> earlier = regions_.at(side)) {
        if (regions.at(side)) {
          earlier->others.push_back(*regions.at(side));
        }
        regions.at(side) = earlier;
      }
    }
    selected_in_ = work();
    marker_.start({.title = tr("Selecting"),
                   .task = [this, regions, shown = work()](const RunControl& control) {
                     const Selected selected{
                         points_within(*shown.source.drawn, regions[0], control),
                         points_within(*shown.target.drawn, regions[1], control)};
                     return [this, regions, selected] { show(regions, selected); };
                   }});
  }

  void show(Regions regions, const Selected& selected) {
    std::size_t total = 0;
    for (std::size_t side = 0; side < 2; ++side) {
      const auto count =
          selected.at(side) ? static_cast<std::size_t>(std::ranges::count(*selected.at(side), 1.0F))
                            : 0;
      // A cloud that the outline missed is left alone.
      regions.at(side) = count > 0 ? regions.at(side) : std::nullopt;
      total += count;
      scene.set_selected_points(widgets::cloud_roles.at(side), selected.at(side));
    }
    regions_ = regions;
    if (total == 0) {
      prompt_->post(widgets::MessageBar::Kind::note, advice_,
                    {{tr("D&one"), [this] { emit prompt_->closed(); }}});
      return;
    }
    std::vector<widgets::Offer> offers{
        {tr("&Keep"), [this, regions] { cut(tr("keep the selection"), regions, false); }},
        {tr("&Leave out"), [this, regions] { cut(tr("leave out the selection"), regions, true); }}};
    if (regions[0] && display.shown().cloud_pose) {
      offers.push_back({tr("Re&fine on it"), [this, stable = *regions[0]] { refine_on(stable); }});
    }
    if (regions[0]) {
      offers.push_back({tr("&Volume"), [this, part = regions[0]] { measure_volume(part); }});
    }
    offers.push_back({tr("&Clear"), [this] { clear(); }});
    prompt_->post(widgets::MessageBar::Kind::note,
                  tr("%1 selected. Draw again to add.").arg(widgets::count_of(total, "point")),
                  offers);
  }

  void cut(const QString& description, const Regions& regions, bool leaves_out) {
    const auto task = [=, this, before = work()](const RunControl&) {
      std::array scans{before.source, before.target};
      for (std::size_t side = 0; side < 2; ++side) {
        if (std::optional<measure::Region> region = regions.at(side)) {
          region->is_inverted = leaves_out;
          Scan& scan = scans.at(side);
          scan.cuts.push_back(*region);
          scan = scan.trimmed(scan.crop, scan.cuts);
        }
      }
      return [=, this] {
        if (work().source == before.source && work().target == before.target) {
          document.edit(description, work().with_scans(scans[0], scans[1]));
        }
      };
    };
    reader.enqueue({.title = tr("Cutting the clouds"), .task = task});
  }

  void refine_on(const measure::Region& stable) {
    Work changed = work();
    changed.start = display.shown().cloud_pose;
    changed.stable = stable;
    document.edit(tr("refine on the selection"), changed);
    emit prompt_->closed();
    runs.run_and_show();
  }

  void measure_volume(const std::optional<measure::Region>& part) {
    const std::optional<Uncertainty> bar =
        document.result_fits() ? document.result()->report.uncertainty : std::nullopt;
    const auto task = [this, part, bar, shown = work(),
                       pose = display.shown().cloud_pose.value_or(Pose()),
                       up = widgets::on_nearest_axes(scene.viewpoint()).up](
                          const RunControl& control) {
      std::vector<Vector3> points;
      std::ranges::copy_if(shown.source.drawn->points, std::back_inserter(points),
                           [&](const Vector3& point) { return !part || part->contains(point); });
      const QString text =
          volume_text(measure::volume_between(points, pose, shown.target.drawn->points, up,
                                              bar ? bar->distance : 0.0, control),
                      up, shown.inspection.unit);
      return [this, text] { frame.messages().post(widgets::MessageBar::Kind::note, text); };
    };
    reader.enqueue({.title = tr("Measuring the volume"), .task = task});
  }

  widgets::MessageBar* prompt_ = add_prompt("select-prompt");
  QString advice_;  ///< Empty while the tool is off.
  Work selected_in_;
  Regions regions_;
  JobRunner& marker_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_selector(const Workbench& workbench) {
  return std::make_unique<Selector>(workbench);
}

}  // namespace certalign::gui
