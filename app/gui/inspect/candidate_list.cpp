#include <QAction>
#include <QLabel>
#include <QMenu>
#include <QTabWidget>
#include <QTableView>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/statistics.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/candidate_model.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The candidate that the report's pose was refined from.
std::optional<std::size_t> result_among_candidates(const Report& report) {
  if (report.candidates.empty()) {
    return std::nullopt;
  }
  const PairList some = sample_indices(report.pairs->size(), 50);
  const auto distance = [&](const Candidate& candidate) {
    return distance_between(candidate.pose, report.final_pose, *report.pairs, some);
  };
  return std::ranges::min_element(report.candidates, {}, distance) - report.candidates.begin();
}

/// The Candidates tab: the poses that the clouds judged, to look at and to adopt.
class CandidateList : public Feature {
 public:
  explicit CandidateList(const Workbench& workbench) : Feature(workbench) {
    add_actions();
    note_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    note_->setForegroundRole(QPalette::PlaceholderText);
    QWidget* bar = widgets::row_of({note_, widgets::button_for(colour_),
                                    widgets::button_for(adopt_), widgets::button_for(release_)});
    bar->setContentsMargins(8, 6, 8, 6);
    table_->setSelectionMode(QAbstractItemView::SingleSelection);
    widgets::keep_columns_fitted(*table_, {"Agreement", "Score", "Near misses"});
    QWidget* tab = widgets::column_of({bar, table_}, 0);
    tab->setFocusProxy(table_);
    frame.tabs().addTab(tab, tr("Candidates"));

    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &CandidateList::show_selected);
    for (const auto signal :
         {&RunController::started, &RunController::progressed, &RunController::ended}) {
      connect(&runs, signal, this, &CandidateList::list);
    }
    connect(&display, &Display::changed, this, &CandidateList::follow_display);
    connect(&scene, &widgets::SceneView::options_changed, this, [this] {
      colour_->setChecked(scene.options().cloud_colouring == widgets::CloudColouring::fit);
    });
    follow_document([this] { list(); });
  }

 private:
  void add_actions() {
    QMenu& menu = frame.menu(Menu::run);
    menu.addSeparator();
    colour_ =
        add_switch(menu, "colour-by-fit", tr("Colour the Clouds by &Fit"), {}, [this](bool on) {
          document.edit_inspection(tr("colour by fit"), [on](Inspection& changed) {
            changed.cloud_colouring =
                on ? widgets::CloudColouring::fit : widgets::CloudColouring::role;
          });
          if (on) {
            display.set_blend(1.0);
          }
        });
    describe(colour_, tr("Colour by fit"),
             tr("Show which points coincide, nearly miss, or lie in free space"));
    enabled_while([this] { return work().has_clouds(); }, colour_);
    adopt_ = frame.add_action(
        menu, "adopt-candidate", tr("Adopt the Selected Candidat&e"), {},
        [this] { start_from(tr("adopt a candidate"), model_->candidates()[*selected()].pose); });
    describe(adopt_, tr("Adopt"), tr("Make the selected pose the result"));
    release_ = frame.add_action(menu, "release-candidate", tr("Search A&gain"), {},
                                [this] { start_from(tr("search again"), std::nullopt); });
    describe(release_, tr("Search again"), tr("Let go of the adopted pose, and solve"));
    enabled_while([this] { return work().start.has_value(); }, release_);
  }

  std::optional<std::size_t> selected() const {
    const QModelIndexList rows = table_->selectionModel()->selectedRows();
    return rows.empty() ? std::nullopt : std::optional<std::size_t>(rows.front().row());
  }

  void list() {
    const std::vector<Candidate> live =
        runs.running() ? engine.snapshot().candidates : std::vector<Candidate>();
    if (live.empty() && document.result_fits()) {
      const Report& report = document.result()->report;
      model_->set_candidates(report.candidates, result_among_candidates(report));
    } else {
      model_->set_candidates(live, std::nullopt);
    }
    if (!model_->candidates().empty()) {
      note_->setText(tr("Select a pose to see it."));
    } else {
      note_->setText(work().has_clouds()
                         ? tr("Register lists the poses that were verified on the clouds.")
                         : tr("Verifying a pose needs two clouds."));
    }
    adopt_->setEnabled(selected() && selected() != model_->result());
  }

  void show_selected() {
    const std::optional<std::size_t> row = selected();
    adopt_->setEnabled(row && row != model_->result());
    if (!row) {
      return;
    }
    display.set_blend(1.0);
    caption_ =
        row == model_->result() ? QString() : tr("Candidate %1, not the result").arg(*row + 1);
    caption_.isEmpty() ? display.end_preview()
                       : display.preview_pose(model_->candidates()[*row].pose, caption_);
  }

  /// The selection must not claim a pose that something else has taken off the screen.
  void follow_display() {
    if (selected() && display.shown().caption != caption_) {
      table_->clearSelection();
    }
  }

  void start_from(const QString& description, const std::optional<Pose>& pose) {
    Work changed = work();
    changed.start = pose;
    document.edit(description, changed);
    runs.with_result([] {});
  }

  widgets::CandidateModel* model_ = new widgets::CandidateModel(&frame);
  QTableView* table_ = widgets::row_table(model_, "candidates");
  QLabel* note_ = widgets::paragraph("candidates-note");
  QAction* colour_ = nullptr;
  QAction* adopt_ = nullptr;
  QAction* release_ = nullptr;
  QString caption_;
};

}  // namespace

std::unique_ptr<QObject> make_candidate_list(const Workbench& workbench) {
  return std::make_unique<CandidateList>(workbench);
}

}  // namespace certalign::gui
