#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/trials.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::bench {
namespace {

struct TimedProof {
  Solution solution;
  double seconds = 0.0;

  bool proved() const { return solution.status == Status::optimal; }
};

TimedProof timed_proof(const Correspondences& pairs, double threshold, const Settings& settings) {
  TimedProof proof;
  proof.seconds =
      seconds_of([&] { proof.solution = solvers::run_solver(pairs, threshold, settings); });
  return proof;
}

void run_matches() {
  if (!has_real_data()) {
    return;
  }
  const Table table({"File" + std::string(36, ' '), "Pairs", "Score  ", "Over known", "Two threads",
                     "One thread"});
  const std::vector<test::TableRow> rows = test::data_table("matches.tsv");
  std::vector<double> proof_seconds;

  std::vector<double> speed_ups;
  std::size_t differing = 0;
  for (const test::TableRow& row : rows) {
    const Correspondences pairs = io::read_pairs(test::data_folder() / row.at("file"));
    const double threshold = std::stod(row.at("threshold"));
    const TimedProof two = timed_proof(pairs, threshold, {.threads = 2});
    const double score = support_for(pairs, two.solution.pose, threshold).score;
    std::vector<std::string> cells{
        std::filesystem::path(row.at("file")).stem(),
        count_text(pairs.size()),
        rounded_text(score, 6),
        rounded_text(std::round(100.0 * (score - std::stod(row.at("score")))) / 100.0 + 0.0),
        two.proved() ? milliseconds_text(two.seconds) : "no proof",
        ""};
    if (two.proved()) {
      const TimedProof one = timed_proof(pairs, threshold, {.time_limit = 60.0, .threads = 1});
      cells[5] = milliseconds_text(one.seconds);
      proof_seconds.push_back(two.seconds);
      differing += one.solution.pose.matrix() == two.solution.pose.matrix() ? 0 : 1;
      if (one.seconds >= 1.0) {
        speed_ups.push_back(one.seconds / two.seconds);
      }
    }
    table.row(cells);
  }
  note("Proved on two threads in 10 s: " + count_text(proof_seconds.size()) + " of " +
       count_text(rows.size()) + ", in a median of " + milliseconds_text(median(proof_seconds)) +
       ".");
  note("Two threads over one, median of the " + count_text(speed_ups.size()) +
       " searches of a second or more: " + rounded_text(median(speed_ups)) +
       ". Transforms that differ: " + count_text(differing) + ".");
}

struct GeneratedCase {
  std::size_t pairs = 0;
  double outliers = 0.0;
  std::size_t seeds = 20;
};

std::vector<std::string> generated_row(const std::string& preset, const GeneratedCase& size) {
  synthetic::ProblemOptions options = preset_with(preset, size.pairs, size.outliers);
  options.motion = Motion::rigid;
  options.clutter = synthetic::Clutter::box;
  std::size_t right = 0;
  std::size_t proved = 0;
  std::vector<double> first_pose;
  std::vector<double> seconds;
  double peak = 0.0;
  for (options.seed = 1; options.seed <= size.seeds; ++options.seed) {
    const synthetic::Problem problem = synthetic::generate_problem(options);
    TimedProof proof;
    const auto solve = [&] {
      proof = timed_proof(problem.pairs, problem.threshold, {.threads = 2});
    };
    // Measuring memory hands it back to the system first, which would slow the small runs.
    if (options.seed == 1) {
      peak = peak_bytes_of(solve);
    } else {
      solve();
    }
    right += is_right(problem, proof.solution.pose) ? 1 : 0;
    proved += proof.proved() ? 1 : 0;
    first_pose.push_back(proof.solution.first_pose_seconds.value());
    seconds.push_back(proof.seconds);
  }
  const std::string out_of = " of " + count_text(size.seeds);
  return {count_text(size.pairs),
          percent_text(size.outliers),
          count_text(right) + out_of,
          count_text(proved) + out_of,
          milliseconds_text(median(first_pose)),
          milliseconds_text(median(seconds)),
          rounded_text(peak / 1e6, 2) + " MB"};
}

void run_generated() {
  const std::vector<GeneratedCase> sizes{
      {100, 0.0},      {100, 0.5},       {100, 0.8},       {100, 0.95},      {1000, 0.0},
      {1000, 0.5},     {1000, 0.8},      {1000, 0.95},     {1000, 0.99},     {5000, 0.5, 5},
      {5000, 0.99, 3}, {20'000, 0.0, 3}, {20'000, 0.9, 3}, {20'000, 0.99, 2}};
  for (const std::string preset : {"optipose", "teaser"}) {
    note("The object and noise of the preset " + preset + ", in six degrees of freedom.");
    const Table table(
        {"Pairs ", "Outliers", "Right   ", "Proved  ", "First pose", "Whole run ", "Peak memory"});
    for (const GeneratedCase& size : sizes) {
      table.row(generated_row(preset, size));
    }
  }
}

}  // namespace

const bool matches_added =
    add_section("proofs", "certified on real matches: scores, time and threads", run_matches);
const bool generated_added = add_section(
    "generated", "certified on 100 to 20,000 pairs, outliers in the object's box", run_generated);

}  // namespace certalign::bench
