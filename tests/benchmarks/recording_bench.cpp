#include <memory>

#include "engine/core/recording.hpp"
#include "engine/core/text.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/benchmarks/bench.hpp"

namespace certalign::bench {
namespace {

struct RecordedCase {
  const char* title;
  const char* solver;
  ProblemOptions options;
};

void measure_recording(const RecordedCase& tried, const Table& table) {
  const Problem problem = generate_problem(tried.options);
  const Settings settings{
      .solver = tried.solver, .motion = problem.model.motion, .time_limit = 1e6};
  std::unique_ptr<Recording> recording;
  const Observer observer = [&recording](const Event& event) { recording->record(event); };
  std::vector<double> plain;
  std::vector<double> ratios;
  bool same_pose = true;
  // In turns, so that a change in the machine's load falls on both alike.
  for (const Stopwatch clock;
       ratios.size() < 7 || (clock.seconds() < 3.0 && ratios.size() < 200);) {
    std::array<Pose, 2> poses;
    recording = std::make_unique<Recording>();
    plain.push_back(seconds_of(
        [&] { poses[0] = run_solver(problem.pairs, problem.threshold, settings).pose; }));
    ratios.push_back(
        seconds_of([&] {
          poses[1] =
              run_solver(problem.pairs, problem.threshold, settings, RunControl(observer)).pose;
        }) /
        plain.back());
    same_pose = same_pose && poses[0].matrix() == poses[1].matrix();
  }
  table.row({tried.title, tried.solver, milliseconds_text(median(plain)),
             rounded_text(median(ratios)), count_text(recording->last_step()),
             count_text(recording->bytes() / 1024) + " KiB", same_pose ? "yes" : "NO"});
}

void run_recording_section() {
  const Table table(
      {"Problem", "Solver", "Unrecorded", "Recorded / unrecorded", "Steps", "Memory", "Same pose"});
  const std::vector<RecordedCase> cases{
      {"100 pairs, 50% outliers", "certified", {.clutter = Clutter::box}},
      {"1,000 pairs, 50%", "certified", {.pairs = 1000, .clutter = Clutter::box}},
      {"1,000 pairs, 95%", "certified", {.pairs = 1000, .outliers = 0.95, .clutter = Clutter::box}},
      {"1,000 pairs, 99%", "teaser", problem_preset("teaser").options},
      {"1,000 pairs, 99%", "iron", problem_preset("iron").options},
      {"500 pairs, 80%", "fracgm", problem_preset("fracgm").options},
      {"500 pairs, 80%", "gnc-tls", problem_preset("fracgm").options}};
  for (const RecordedCase& tried : cases) {
    measure_recording(tried, table);
  }
}

}  // namespace

const bool recording_section_added =
    add_section("recording", "What recording a run for the timeline costs", run_recording_section);

}  // namespace certalign::bench
