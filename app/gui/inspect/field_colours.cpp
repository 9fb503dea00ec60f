#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/records/field_values.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

namespace {

/// One for each point that the crop leaves.
std::vector<double> values_on_show(const Scan& scan, const std::string& name,
                                   const RunControl& control) {
  std::vector<double> values =
      scan.whole ? io::field_values(*scan.whole, name, control) : std::vector<double>();
  std::size_t kept = 0;
  for (std::size_t point = 0; point < values.size(); ++point) {
    if (scan.keeps(scan.whole->points[point])) {
      values[kept++] = values[point];
    }
  }
  values.resize(kept);
  return values;
}

/// Classes and flags get the whole of their range, since the rare ones matter. A measurement
/// leaves out its farthest hundredths.
std::pair<double, double> shown_range(const std::array<std::vector<double>, 2>& sides) {
  std::vector<double> sample;
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (const std::vector<double>& values : sides) {
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (std::isfinite(values[at])) {
        least = std::min(least, values[at]);
        most = std::max(most, values[at]);
        if (at % (values.size() / 5000 + 1) == 0) {
          sample.push_back(values[at]);
        }
      }
    }
  }
  if (sample.empty()) {
    return {0.0, 1.0};
  }
  const bool are_classes =
      most - least < 256.0 &&
      std::ranges::all_of(sample, [](double value) { return value == std::floor(value); });
  const double low = quantile(sample, 0.01);
  const double high = quantile(sample, 0.99);
  return are_classes || low == high ? std::pair(least, most > least ? most : least + 1.0)
                                    : std::pair(low, high);
}

/// Ascending. Empty if there are too many to tell apart by colour.
std::vector<double> classes_among(const std::array<std::vector<double>, 2>& sides) {
  std::set<double> classes;
  for (const std::vector<double>& values : sides) {
    for (const double value : values) {
      if (!std::isfinite(value) ||
          (classes.insert(value).second && classes.size() > widgets::most_classes)) {
        return {};
      }
    }
  }
  return {classes.begin(), classes.end()};
}

/// Both clouds share one range, so that equal values look alike.
std::array<widgets::FieldShades, 2> shades_of(const Work& work, const std::string& name,
                                              const RunControl& control) {
  const std::array values{values_on_show(work.source, name, control),
                          values_on_show(work.target, name, control)};
  const auto [low, high] = shown_range(values);
  const std::vector<double> classes = classes_among(values);
  std::array<widgets::FieldShades, 2> sides;
  for (std::size_t side = 0; side < 2; ++side) {
    const auto shades = std::make_shared<std::vector<float>>();
    for (const double value : values.at(side)) {
      const double share = value > low ? std::min((value - low) / (high - low), 1.0) : 0.0;
      shades->push_back(
          classes.empty()
              ? static_cast<float>(share)
              : static_cast<float>(std::ranges::lower_bound(classes, value) - classes.begin()));
    }
    sides.at(side) = {name, shades->empty() ? nullptr : shades, low, high, classes};
  }
  return sides;
}

/// View > Colour Clouds By > Field: any value that the files have for each point.
class FieldColours : public Feature {
 public:
  explicit FieldColours(const Workbench& workbench)
      : Feature(workbench), menu_(*controls.cloud_colouring_menu->addMenu(tr("Fie&ld"))) {
    menu_.setObjectName("clouds-by-field");
    connect(&menu_, &QMenu::aboutToShow, this, [this] {
      for (QAction* action : menu_.actions()) {
        action->setChecked(is_on() && action->data().toString() == widgets::qt_text(chosen_));
      }
    });
    follow_document([this] { follow_clouds(); });
  }

 private:
  bool is_on() const { return scene.options().cloud_colouring == widgets::CloudColouring::field; }

  void follow_clouds() {
    const std::array<std::weak_ptr<const Cloud>, 2> before = clouds_;
    clouds_ = {work().source.cloud, work().target.cloud};
    const auto is_same = [](const auto& one, const auto& other) {
      return !one.owner_before(other) && !other.owner_before(one);
    };
    if (!std::ranges::equal(before, clouds_, is_same)) {
      list_fields();
      chosen_.clear();
    }
    if (work().inspection.cloud_colouring == widgets::CloudColouring::field &&
        work().inspection.field != chosen_) {
      read(work().inspection.field);
    }
    menu_.setEnabled(!menu_.isEmpty());
  }

  void list_fields() {
    std::vector<std::string> names;
    menu_.clear();
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      const auto& cloud = work().scan(role).whole;
      for (const io::NamedValue& value :
           cloud ? io::named_values(*cloud) : std::vector<io::NamedValue>()) {
        if (names.size() < most_listed && std::ranges::count(names, value.name) == 0) {
          names.push_back(value.name);
          QAction* action =
              menu_.addAction(widgets::without_mnemonics(widgets::qt_text(value.name)), this,
                              [this, name = value.name] { choose(name); });
          action->setCheckable(true);
          action->setData(widgets::qt_text(value.name));
        }
      }
    }
  }

  void choose(const std::string& name) {
    document.edit_inspection(tr("colour by a field"), [&name](Inspection& changed) {
      changed.cloud_colouring = widgets::CloudColouring::field;
      changed.field = name;
    });
  }

  void read(const std::string& name) {
    chosen_ = name;
    reader_.start({.title = tr("Reading the field"),
                   .task = [this, name, shown = work()](const RunControl& control) {
                     return [this, sides = shades_of(shown, name, control)] {
                       scene.set_field(widgets::CloudRole::source, sides[0]);
                       scene.set_field(widgets::CloudRole::target, sides[1]);
                     };
                   }});
  }

  static constexpr std::size_t most_listed = 500;
  QMenu& menu_;
  std::array<std::weak_ptr<const Cloud>, 2> clouds_;
  std::string chosen_;
  JobRunner& reader_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_field_colours(const Workbench& workbench) {
  return std::make_unique<FieldColours>(workbench);
}

}  // namespace certalign::gui
