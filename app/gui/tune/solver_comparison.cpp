#include "app/gui/tune/solver_comparison.hpp"

#include <utility>

#include "app/gui/jobs/registrar.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The run's work, tied to its correspondences and its threshold.
Work tied_work(const Run& run) {
  Work work = run.work;
  work.start.reset();
  work.stable.reset();
  work.settings.solver_parameters = {};
  work.settings.threshold = run.report.threshold;
  if (!work.pairs && work.edits.empty()) {
    work.edits.pinned = run.report.pairs;
  }
  return work;
}

experiment::Experiment comparison_of_solvers(const Run& run) {
  const Work work = tied_work(run);
  experiment::Experiment made{
      .problems = {problem_of(work)}, .settings = work.settings, .factors = {{"solver"}}};
  made.problems[0].pairs = {.content = run.report.pairs};
  for (const solvers::Solver& solver : solvers::solver_table()) {
    if (solver.id != work.settings.solver && !solvers::why_not(solver, work.settings.motion)) {
      made.factors[0].values.push_back(solver.id);
    }
  }
  return made;
}

}  // namespace

SolverComparison::SolverComparison(const Workbench& workbench, std::function<void()> show_runs)
    : Feature(workbench), show_runs_(std::move(show_runs)) {
  frame.menu(Menu::run).addSeparator();
  action_ = frame.add_action(frame.menu(Menu::run), "compare", tr("&Compare All Solvers"), {},
                             [this] { runs.with_result([this] { compare_solvers(); }); });
  describe(action_, tr("Compare all solvers"),
           tr("Run every other solver that can do this motion on the same correspondences"));
  enabled_while([this] { return work().can_run(); }, action_);

  connect(&engine, &JobRunner::ticked, this, [this] {
    if (engine.awaits(comparison_)) {
      take_outcomes();
    }
  });
  connect(&engine, &JobRunner::ended, this, [this](int job) {
    if (job == comparison_) {
      compared_ = nullptr;
    }
  });
}

void SolverComparison::compare_solvers() {
  const SharedRun base = document.result();
  show_runs_();
  compared_ = base;
  outcomes_taken_ = 0;
  refusals_.clear();
  outcomes_ = std::make_shared<PartialResult<Outcomes>>();
  const experiment::Experiment comparison = comparison_of_solvers(*base);
  solvers_ = comparison.factors[0].values;
  const auto task = [this, comparison, partial = outcomes_](const RunControl& control) {
    Outcomes outcomes;
    run_in_order(comparison, control, [&](experiment::Outcome outcome) {
      outcomes.push_back(std::move(outcome));
      partial->put(outcomes);
    });
    return [this] { take_outcomes(); };
  };
  comparison_ = engine.start({.title = tr("Comparing the solvers"), .task = task});
}

void SolverComparison::take_outcomes() {
  Outcomes outcomes = outcomes_->take().value_or(Outcomes());
  for (; outcomes_taken_ < outcomes.size(); ++outcomes_taken_) {
    std::optional<Report>& report = outcomes[outcomes_taken_].report;
    if (!report) {
      const experiment::Trial& trial = outcomes[outcomes_taken_].trial;
      refusals_ << widgets::qt_text(solvers_.at(trial.combination) + ": " + trial.error);
      frame.messages().post(widgets::MessageBar::Kind::note, refusals_.join('\n'));
      continue;
    }
    Work solved = tied_work(*compared_);
    solved.settings = report->settings;
    report->source = report->target = std::nullopt;
    report->pairs_origin = solved.edits.empty() || solved.edits.by_hand()
                               ? compared_->report.pairs_origin
                               : pinned_pairs_origin;
    document.add_run(std::move(solved), std::move(*report));
  }
}

}  // namespace certalign::gui
