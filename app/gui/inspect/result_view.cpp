#include <QApplication>
#include <QClipboard>
#include <algorithm>
#include <map>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/assess/rival.hpp"
#include "engine/assess/verdict.hpp"
#include "engine/io/matrix_file.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/result/result_panel.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The result panel, and the ways to question a result: its rival, and a proof about rivals.
class ResultView : public Feature {
 public:
  explicit ResultView(const Workbench& workbench) : Feature(workbench) {
    add_rival_actions();
    add_copy();
    add_accept();
    actions_.show_audited = controls.show_audited;
    actions_.adopt_audited = controls.adopt_audited;
    actions_.end_audit = controls.end_audit;
    panel_ = new widgets::ResultPanel(actions_);
    frame.add_widget(Area::right, widgets::scrolling(panel_), 1);

    connect(&document, &Document::was_reset, this, [this] { proofs_.clear(); });
    for (const auto signal : {&RunController::started, &RunController::ended}) {
      connect(&runs, signal, this, &ResultView::show_result);
    }
    connect(&runs, &RunController::progressed, this, [this] {
      if (!document.result_fits()) {
        show_result();
      }
    });
    connect(&display, &Display::changed, this, [this] {
      const QString& caption = display.shown().caption;
      actions_.show_rival->setChecked(!caption.isEmpty() && caption == rival_caption_);
      const bool is_other = display.shown().is_preview || display.shown().is_past;
      if (std::exchange(shows_other_, is_other) || is_other) {
        show_result();
      }
    });
    connect(&document, &Document::opinion_changed, this, &ResultView::show_result);
    follow_document([this] { show_result(); });
  }

 private:
  using ResultState = widgets::ResultPanel::ResultState;

  void add_rival_actions() {
    QMenu& menu = frame.menu(Menu::run);
    actions_.show_rival =
        add_switch(menu, controls.show_rival, tr("Show the Ri&val"), Qt::Key_R,
                   [this](bool shown) { shown ? show_rival() : display.end_preview(); });
    describe(actions_.show_rival, tr("Rival"),
             tr("Flip between the winner and the best different pose"));
    actions_.show_candidates =
        frame.add_action(menu, "show-candidates", tr("Show the Ca&ndidates"), {},
                         [this] { controls.show_candidates_tab->trigger(); });
    describe(actions_.show_candidates, tr("Candidates"),
             tr("List the poses that were verified on the clouds"));
    enabled_while([this] { return work().has_clouds(); }, actions_.show_candidates);
    actions_.prove_clear =
        frame.add_action(menu, "prove-clear", tr("Rule &Out Rivals"), {},
                         [this] { runs.with_result([this] { prove(document.result()); }); });
    describe(actions_.prove_clear, tr("Rule out rivals"),
             tr("Search every different pose, to prove that none comes close to the winner"));
    // It is about the solver's pose, and would seem to vouch for another.
    enabled_while(
        [this] {
          return work().can_run() && (!document.result_fits() ||
                                      document.result()->report.pose_from == PoseOrigin::pairs);
        },
        actions_.prove_clear);
  }

  void add_accept() {
    actions_.accept =
        add_switch(frame.menu(Menu::run), "accept", tr("Accept This &Pose"), {}, [this](bool on) {
          const std::string& name = document.client_details().operator_name;
          document.edit_inspection(tr("accept a pose"), [&](Inspection& changed) {
            changed.accepted =
                on ? std::optional(document.result()->report.final_pose) : std::nullopt;
            changed.accepted_by = name.empty() ? "the operator" : name;
          });
        });
    describe(actions_.accept, tr("Accept this pose"),
             tr("Take it although it is not clear. The report then says who decided"));
    follow_document([this] {
      const Report* report = document.result_fits() ? &document.result()->report : nullptr;
      actions_.accept->setEnabled(report != nullptr &&
                                  report->assessment.verdict != Verdict::clear);
      actions_.accept->setChecked(report != nullptr &&
                                  work().inspection.accepted == report->final_pose);
    });
  }

  void add_copy() {
    QMenu& menu = frame.menu(Menu::edit);
    menu.addSeparator();
    actions_.copy_matrix =
        frame.add_action(menu, "copy-matrix", tr("&Copy Matrix"), Qt::CTRL | Qt::Key_M, [this] {
          QApplication::clipboard()->setText(
              widgets::qt_text(io::matrix_text(on_show_.value_or(Pose()))));
          confirm(tr("Copied the matrix, in full precision."));
        });
    describe(actions_.copy_matrix, tr("Copy"), tr("Copy the matrix in full precision"));
  }

  void prove(const SharedRun& run) {
    if (run->report.pose_from != PoseOrigin::pairs) {
      return;
    }
    const auto task = [this, run](const RunControl& control) {
      const Report& report = run->report;
      return [this, run,
              proof = assess::prove_clear(*report.pairs, report.solution.pose, report.threshold,
                                          report.settings, control, assess::clear_rival_ratio)] {
        proofs_[run->number] = proof;
        show_result();
      };
    };
    engine.start({.title = tr("Searching every rival"), .task = task});
  }

  const assess::ClearProof* proof() const {
    const auto found = proofs_.find(document.result_fits() ? document.result()->number : 0);
    return found == proofs_.end() ? nullptr : &found->second;
  }

  void show_rival() {
    if (proof() != nullptr && proof()->rival) {
      display.preview_pose(proof()->rival->pose, tr("Rival pose, found by the full search"));
    } else {
      display.show_rival();
    }
    rival_caption_ = display.shown().caption;
    actions_.show_rival->setChecked(true);
  }

  widgets::ResultWords words_without_result() const {
    if (runs.running()) {
      return widgets::words_for(engine.snapshot());
    }
    if (!work().can_run()) {
      return {.headline = tr("One more cloud"), .scope = tr("Drop it on the window, or open it.")};
    }
    if (work().start) {
      return {.headline = tr("Ready"),
              .scope = tr("Press Register to refine and verify this pose."),
              .pose = work().start,
              .pose_title = tr("Matrix, set by hand")};
    }
    return {.headline = tr("Ready"),
            .scope = tr("Press Register. Settings left at auto are chosen from the data.")};
  }

  void show_result() {
    const bool fits = document.result_fits();
    actions_.show_rival->setEnabled(
        fits && (document.result()->report.assessment.rival || (proof() && proof()->rival)));
    const Shown& shown = display.shown();
    const std::string& unit = work().inspection.unit;
    if (shown.is_past && !shown.is_preview) {
      widgets::ResultWords words = widgets::words_for(shown.progress);
      words.headline = tr("Replaying");
      show_words(words);
    } else if (!fits || (work().start && work().start != document.result()->work.start &&
                         !shown.is_preview)) {
      show_words(words_without_result());
    } else if (shown.is_preview && shown.cloud_pose &&
               shown.cloud_pose != document.result()->report.final_pose) {
      show_words(
          widgets::words_for_other_pose(document.report(), *shown.cloud_pose, shown.caption, unit));
    } else {
      show_report(widgets::words_for(report_as_in_survey().value_or(document.report()), unit));
    }
  }

  /// A survey knows more than its two open scans do, so its link keeps its verdict until the pose
  /// or the scans are changed.
  std::optional<Report> report_as_in_survey() const {
    const std::optional<SurveyWork>& survey = document.survey();
    const Work& run = document.result()->work;
    if (!survey || !survey->link || !survey->result || run.source.cloud != run.source.whole ||
        run.target.cloud != run.target.whole) {
      return std::nullopt;
    }
    const auto link = std::ranges::find_if(survey->result->links, [&](const surveying::Link& one) {
      return std::array{one.source, one.target} == survey->link && one.pose == run.start;
    });
    if (link == survey->result->links.end()) {
      return std::nullopt;
    }
    Report report = document.report();
    Assessment& assessment = report.assessment;
    if (assessment.verdict != link->verdict) {
      assessment.advice = "By themselves, these two scans give the verdict '" +
                          std::string(name_of(assessment.verdict)) + "'.";
      assessment.deciding_measures.clear();
      report.uncertainty.reset();
    }
    assessment.verdict = link->verdict;
    assessment.probability = link->probability;
    assessment.reason = link->reason;
    report.overlap = link->overlap;
    return report;
  }

  void show_report(widgets::ResultWords words) {
    if (proof() != nullptr) {
      words.reason += "\n\n" + widgets::qt_text(proof()->statement);
    }
    if (runs.running()) {
      words.time = tr("Registering…");
      words.proof.clear();
      words.scope.clear();
      words.claim.clear();
      show_words(words, ResultState::being_replaced);
    } else {
      show_words(words, document.outdated() ? ResultState::outdated : ResultState::current);
    }
  }

  void show_words(const widgets::ResultWords& words, ResultState standing = ResultState::current) {
    on_show_ = words.pose;
    actions_.copy_matrix->setEnabled(on_show_.has_value());
    panel_->show_words(words, standing);
  }

  widgets::ResultPanel::Actions actions_{};
  widgets::ResultPanel* panel_ = nullptr;
  std::map<int, assess::ClearProof> proofs_;  ///< By run.
  QString rival_caption_;
  std::optional<Pose> on_show_;  ///< In the panel.
  bool shows_other_ = false;
};

}  // namespace

std::unique_ptr<QObject> make_result_view(const Workbench& workbench) {
  return std::make_unique<ResultView>(workbench);
}

}  // namespace certalign::gui
