#include <algorithm>
#include <string>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/solvers/teaser/cloning.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/trials.hpp"

namespace certalign::bench {
namespace {

std::string megabytes_of_teaser(std::size_t pairs) {
  const synthetic::Problem problem =
      synthetic::generate_problem(preset_with("teaser", pairs, 0.99));
  return rounded_text(peak_bytes_of([&] { run_trial(problem, "teaser"); }) / 1e6) + " MB";
}

/// The relaxation alone, with the outliers that `teaser` would have pruned left in.
void run_teaser_relaxation() {
  Trials trials;
  std::vector<double> ranks;
  std::vector<double> gaps;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    synthetic::Problem problem = synthetic::generate_problem(
        {.pairs = 20, .outliers = 0.7, .motion = Motion::rotation, .seed = seed});
    for (std::size_t pair = 0; pair < problem.pairs.size(); ++pair) {
      problem.pairs.source[pair] /= problem.threshold;
      problem.pairs.target[pair] /= problem.threshold;
    }
    solvers::CloningResult result;
    Trial& trial = trials.all.emplace_back();
    trial.seconds =
        cpu_seconds_of([&] { result = solvers::relax_by_cloning(problem.pairs, {}).value(); });
    trial.right = angle_between(result.rotation, problem.truth.rotation) < to_radians(5.0);
    ranks.push_back(result.stable_rank);
    gaps.push_back(support_for(problem.pairs, {.rotation = result.rotation}, 1.0).cost -
                   result.bound);
  }
  note("The SDP on 20 vectors at 70% outliers: " + trials.right() +
       " right. Medians: stable rank " + rounded_text(median(ranks), 4) +
       " (published: near 3), gap " + rounded_text(median(gaps), 2) + " measurements, " +
       milliseconds_text(trials.median_of(&Trial::seconds)) + " of CPU.");
}

void run_teaser() {
  note("Peak memory at 99% outliers: " + megabytes_of_teaser(1000) +
       " for 1,000 pairs (TEASER++: 56 MB), " + megabytes_of_teaser(20'000) +
       " for 20,000 (TEASER++: 15 GB).");
  synthetic::ProblemOptions in_box = preset_with("teaser", 1000, 0.99);
  in_box.clutter = synthetic::Clutter::box;
  const Table table(experiment_columns());
  table.row(run_trials(preset_with("teaser", 1000, 0.99), 40, "teaser")
                .row("1,000 pairs, 99% outliers", "right; TEASER++ takes 13 ms"));
  table.row(run_trials(preset_with("teaser-scale", 100, 0.8), 40, "teaser")
                .row("100 pairs, 80% outliers, unknown scale", "right"));
  table.row(run_trials(preset_with("teaser", 1000, 0.99), 40, "teaser", {{{"voting", "consensus"}}})
                .row("1,000 pairs, 99% outliers, voting=consensus", ""));
  table.row(run_trials(in_box, 20, "teaser")
                .row("1,000 pairs, 99% outliers in the object's box", "TEASER++: 2 of 10"));
  table.row(run_trials(preset_with("teaser", 1000, 0.0), 20, "teaser")
                .row("1,000 pairs, no outliers", ""));
  table.row(run_trials(preset_with("teaser", 20'000, 0.99), 20, "teaser")
                .row("20,000 pairs, 99% outliers", ""));
  run_teaser_relaxation();
}

void run_fracgm() {
  const Table table(experiment_columns());
  for (const double outliers : {0.2, 0.4, 0.6, 0.8}) {
    table.row(run_trials(preset_with("fracgm", 500, outliers), 40, "fracgm")
                  .row("500 pairs, " + percent_text(outliers) + " outliers", "right"));
  }
  table.row(run_trials(preset_with("fracgm", 500, 0.8), 40, "fracgm", {{{"projection", "plain"}}})
                .row("500 pairs, 80% outliers, projection=plain", "right"));
  synthetic::ProblemOptions off_centre = preset_with("fracgm", 500, 0.8);
  off_centre.shape = synthetic::SourceShape::figure;
  table.row(
      run_trials(off_centre, 40, "fracgm").row("500 pairs, 80% outliers, figure off centre", ""));
  table.row(run_trials(preset_with("fracgm", 5000, 0.5), 40, "fracgm")
                .row("5,000 pairs, 50% outliers", "13.7 ms"));
  synthetic::ProblemOptions turning = preset_with("fracgm", 50, 0.5);
  turning.motion = Motion::rotation;
  turning.shape = synthetic::SourceShape::figure;
  table.row(run_trials(turning, 40, "fracgm")
                .row("50 pairs, 50% outliers, rotation only", "mean error 0.26 deg"));
  turning.pairs = 500;
  for (const double outliers : {0.91, 0.93, 0.95, 0.97, 0.99}) {
    turning.outliers = outliers;
    table.row(run_trials(turning, 40, "fracgm")
                  .row("500 pairs, " + percent_text(outliers) + " outliers, rotation only", ""));
  }
  table.row(
      run_trials(preset_with("fracgm", 500, 0.8), 40, "fracgm", {{{"structure", "decoupled"}}})
          .row("500 pairs, 80% outliers, structure=decoupled", ""));
}

void run_iron() {
  const Table table(experiment_columns());
  double most_iterations = 0.0;
  double largest_gap = 0.0;
  for (const std::string preset : {"iron", "iron-scale"}) {
    const std::string scale = preset == "iron" ? "known scale" : "scale 1 to 5";
    for (const double outliers : {0.95, 0.99}) {
      const Trials trials = run_trials(preset_with(preset, 1000, outliers), 20, "iron");
      table.row(
          trials.row("1,000 pairs, " + percent_text(outliers) + " outliers, " + scale, "right"));
      for (const Trial& trial : trials.all) {
        most_iterations = std::max(most_iterations, trial.figure("iterations"));
        largest_gap = std::max(largest_gap, trial.figure("duality_gap"));
      }
    }
    table.row(run_trials(preset_with(preset, 1000, 0.99), 20, "iron", {{{"check-support", "off"}}})
                  .row("the same with check-support=off", "right"));
  }
  table.row(run_trials(preset_with("iron", 1000, 0.9), 20, "iron", {{{"heuristic", "gnc-lc"}}})
                .row("1,000 pairs, 90% outliers, heuristic=gnc-lc", "right"));
  table.row(run_trials(preset_with("iron", 1000, 0.9), 20, "iron", {{{"heuristic", "rt-gnc-star"}}})
                .row("the same with heuristic=rt-gnc-star", ""));
  note("RT-GNC took at most " + rounded_text(most_iterations) +
       " iterations (published: 15). The largest duality gap was " + rounded_text(largest_gap) +
       ".");
}

void run_dual() {
  const Table table({"Effective pairs", "Noise", "Proved: all", "columns   ", "columns-rows",
                     "columns-handedness", "Median time", "Published for all"});
  for (const auto& [pairs, noise] :
       {std::pair{7, 0.0}, {7, 0.1}, {7, 1.0}, {7, 1000.0}, {10, 0.5}, {21, 0.5}}) {
    synthetic::ProblemOptions options = preset_with("dual", pairs, 0.0);
    options.noise = noise;
    std::vector<std::string> cells{std::to_string(pairs), exact_text(noise)};
    double seconds = 0.0;
    for (const char* set : {"all", "columns", "columns-rows", "columns-handedness"}) {
      const Trials trials =
          run_trials(options, 100, "dual", {{{"robust", "off"}, {"constraints", set}}});
      cells.push_back(trials.count_of(
          [](const Trial& trial) { return trial.solution.status == Status::optimal; }));
      seconds = cells.size() == 3 ? trials.median_of(&Trial::seconds) : seconds;
    }
    cells.insert(cells.end(), {milliseconds_text(seconds), "every one"});
    table.row(cells);
  }
}

void run_baselines() {
  const Table table({"500 pairs", "50% outliers", "80% outliers", "90% outliers", "95% outliers",
                     "Median time at 80%"});
  for (const char* solver : {"ransac", "gnc-tls", "gnc-gm", "fgr", "fracgm"}) {
    std::vector<std::string> cells{solver};
    double seconds = 0.0;
    for (const double outliers : {0.5, 0.8, 0.9, 0.95}) {
      const Trials trials = run_trials(preset_with("fracgm", 500, outliers), 40, solver);
      cells.push_back(trials.right());
      seconds = outliers == 0.8 ? trials.median_of(&Trial::seconds) : seconds;
    }
    cells.push_back(milliseconds_text(seconds));
    table.row(cells);
  }
}

const bool teaser_added = add_section("teaser", "TEASER's experiments, and its memory", run_teaser);
const bool fracgm_added = add_section("fracgm", "FracGM's experiments", run_fracgm);
const bool iron_added = add_section("iron", "IRON's experiments", run_iron);
const bool dual_added = add_section("dual", "The Lagrangian dual's experiments", run_dual);
const bool baselines_added =
    add_section("baselines", "RANSAC, GNC and FGR on FracGM's experiment", run_baselines);

}  // namespace
}  // namespace certalign::bench
