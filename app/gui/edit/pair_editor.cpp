#include <QTabWidget>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/panels/pair_table.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

widgets::PairRows rows_of(const Shown& shown) {
  widgets::PairRows rows{.pairs = shown.pairs, .weights = shown.weights};
  if (!shown.pairs) {
    return rows;
  }
  rows.standings.assign(shown.pairs->size(), widgets::PairState::undecided);
  if (shown.pose) {
    rows.residuals = residuals(*shown.pairs, *shown.pose);
    for (std::size_t pair = 0; pair < rows.residuals.size(); ++pair) {
      const bool inlier = rows.residuals[pair] <= shown.pairs->bound(pair, shown.threshold);
      rows.standings[pair] = inlier ? widgets::PairState::inlier : widgets::PairState::outlier;
      if (shown.weights.empty()) {
        rows.weights.push_back(inlier ? 1.0F : 0.0F);
      }
    }
  }
  for (const PairIndex pair : shown.switched_off) {
    rows.standings[pair] = widgets::PairState::off;
  }
  return rows;
}

/// The Pairs tab and its selection, which the 3D view shares, and switching pairs off.
class PairEditor : public Feature {
 public:
  explicit PairEditor(const Workbench& workbench) : Feature(workbench) {
    add_actions();
    table_ = new widgets::PairTable(switch_, controls.pick);
    frame.tabs().addTab(table_, tr("Correspondences"));
    appearance.apply_theme(&table_->model());

    connect(&display, &Display::changed, this, &PairEditor::follow_display);
    connect(&frame.tabs(), &QTabWidget::currentChanged, this, &PairEditor::fill_table);
    connect(table_, &widgets::PairTable::selected, this, &PairEditor::select);
    connect(&scene, &widgets::SceneView::pair_clicked, this, &PairEditor::click_pair);
    connect(&scene, &widgets::SceneView::nothing_clicked, this, [this] { select_everywhere({}); });
    refill_.setSingleShot(true);
    refill_.setInterval(std::chrono::milliseconds(200));
    connect(&refill_, &QTimer::timeout, this, &PairEditor::fill_table);
    select({});
  }

 private:
  void add_actions() {
    QMenu& menu = frame.menu(Menu::edit);
    switch_ =
        frame.add_action(menu, "switch-pairs", tr("Switch Selected Correspondences O&ff or On"),
                         Qt::Key_Delete, [this] { switch_selection(); });
    enabled_while(
        [this] { return !work().edits.empty(); },
        frame.add_action(menu, "reset-pairs", tr("&Discard Correspondence Edits"), {}, [this] {
          document.edit_pairs(tr("discard correspondence edits"),
                              [](PairEdits& edits) { edits = {}; });
        }));
  }

  void follow_display() {
    if (display.shown().pairs != pairs_) {
      pairs_ = display.shown().pairs;
      select_everywhere({});
    }
    if (!display.shown().in_progress) {
      fill_table();
    } else if (!refill_.isActive()) {
      refill_.start();
    }
    describe_switch();
  }

  void fill_table() {
    if (frame.tabs().currentWidget() == table_) {
      table_->model().set_rows(rows_of(display.shown()));
    }
  }

  void click_pair(PairIndex pair, Qt::KeyboardModifiers modifiers) {
    PairList pairs =
        modifiers & (Qt::ControlModifier | Qt::ShiftModifier) ? selection_ : PairList();
    if (std::erase(pairs, pair) == 0) {
      pairs.insert(std::ranges::lower_bound(pairs, pair), pair);
    }
    frame.tabs().setCurrentWidget(table_);
    select_everywhere(pairs);
  }

  void select_everywhere(const PairList& pairs) {
    select(pairs);
    table_->show_selection(pairs);
  }

  void select(const PairList& pairs) {
    selection_ = pairs;
    // While a run is under way the table may be a moment behind the pairs on show.
    std::erase_if(selection_, [this](PairIndex pair) { return !pairs_ || pair >= pairs_->size(); });
    scene.set_selection(selection_);
    describe_switch();
  }

  bool selection_is_off() const {
    return !selection_.empty() && std::ranges::includes(display.shown().switched_off, selection_);
  }

  void describe_switch() {
    switch_->setEnabled(!selection_.empty());
    describe(switch_, selection_is_off() ? tr("Switch on") : tr("Switch off"),
             tr("Leave the selected correspondences out of the next run, or take them back in"));
  }

  void switch_selection() {
    const bool off = !selection_is_off();
    std::vector<PairKey> keys;
    for (const PairIndex pair : selection_) {
      keys.push_back(key_of(*pairs_, pair));
    }
    document.edit_pairs(
        tr("switch %1 %2")
            .arg(widgets::count_of(keys.size(), "correspondence"), off ? "off" : "on"),
        [&](PairEdits& edits) { edits.set_off(keys, off); });
  }

  widgets::PairTable* table_ = nullptr;
  QAction* switch_ = nullptr;
  QTimer refill_;
  std::shared_ptr<const Correspondences> pairs_;
  PairList selection_;
};

}  // namespace

std::unique_ptr<QObject> make_pair_editor(const Workbench& workbench) {
  return std::make_unique<PairEditor>(workbench);
}

}  // namespace certalign::gui
