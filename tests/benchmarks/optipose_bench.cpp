#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/bounds/pair_block.hpp"
#include "engine/solvers/optipose/ball_solvers.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/trials.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::bench {
namespace {

bool is_proved(const Trial& trial) { return trial.solution.status == Status::optimal; }

void run_optipose_experiments() {
  const Table table({"Experiment" + std::string(34, ' '), "Right   ", "Proved  ", "Median error",
                     "Median CPU", "Median cells", "Published"});
  const auto add = [&](const std::string& name, const synthetic::ProblemOptions& options,
                       const std::string& published, const std::string& switched_off = {}) {
    ParameterValues parameters;
    if (!switched_off.empty()) {
      parameters.texts[switched_off] = "off";
    }
    const Trials trials = run_trials(options, 20, "optipose", parameters);
    std::vector<std::string> cells = trials.row(name, published);
    cells.insert(cells.begin() + 2, trials.count_of(is_proved));
    cells.insert(
        cells.end() - 1,
        rounded_text(trials.median_of([](const Trial& trial) { return trial.figure("cells"); })));
    table.row(cells);
  };
  const synthetic::ProblemOptions axis = preset_with("optipose", 100, 0.5);
  add("Axis, 100 pairs, 50% outliers", axis, "100 ms");
  add("The same with no first guess", axis, "", "first-guess");
  add("The same with no contractor", axis, "", "contractor");
  add("Axis, 100 pairs, 93% outliers", preset_with("optipose", 100, 0.93), "");
  for (const std::size_t pairs : {10, 30, 300, 1000, 3000}) {
    add("Axis, " + count_text(pairs) + " pairs, 50% outliers", preset_with("optipose", pairs, 0.5),
        "");
  }
  add("Rotation, 100 pairs, 50% outliers", preset_with("optipose-rotation", 100, 0.5), "100 ms");
  add("Rotation, 100 pairs, 93% outliers", preset_with("optipose-rotation", 100, 0.93),
      "under 1 deg");
}

void run_optipose_twins() {
  std::size_t runs = 0;
  std::size_t proved = 0;
  std::size_t invalid = 0;
  synthetic::ProblemOptions options = preset_with("optipose", 100, 0.5);
  for (int tenths = 0; tenths <= 10; ++tenths) {
    options.twin = tenths / 10.0;
    for (options.seed = 1; options.seed <= 20; ++options.seed, ++runs) {
      const synthetic::Problem problem = synthetic::generate_problem(options);
      const Trial trial = run_trial(problem, "optipose");
      const double reached =
          std::min(support_for(problem.pairs, problem.truth, problem.threshold).cost,
                   run_trial(problem, "certified").solution.certificate->value);
      proved += is_proved(trial) ? 1 : 0;
      invalid += trial.solution.certificate->bound > reached ? 1 : 0;
    }
  }
  note("Twin optima, a from 0 to 1: " + count_text(proved) + " of " + count_text(runs) +
       " proved, and " + count_text(invalid) + " invalid bounds (published: none).");
}

void run_optipose_relaxation() {
  const synthetic::Problem problem =
      synthetic::generate_problem(preset_with("optipose", 4000, 0.5));
  const Correspondences pairs =
      LocalFrame(problem.pairs, problem.threshold, problem.model).to_local(problem.pairs);
  std::vector<double> storage;
  const search::PairColumns<double> columns = search::PairBlock(pairs).columns(pairs, storage);
  std::vector<double> states(columns.stride);
  const search::CellShape cell = search::shape_of({.rotation_half = Vector3::Constant(0.5)});
  constexpr int repeats = 2000;
  const double seconds = cpu_seconds_of([&] {
    for (int repeat = 0; repeat < repeats; ++repeat) {
      solvers::minimise_rotation(solvers::wls_sums(columns, cell, false, states.data()),
                                 cell.angle);
    }
  });
  note("The relaxation of 4,000 pairs, built and minimised: " +
       rounded_text(1e6 * seconds / repeats) + " microseconds (published: 50).");
}

void run_optipose_on_lidar() {
  const Table table({"KITTI matches, about z" + std::string(14, ' '), "Status  ", "Time      ",
                     "Error    ", "Score less certified's"});
  for (const test::TableRow& row : test::data_table("matches.tsv")) {
    const std::string name = std::filesystem::path(row.at("file")).stem();
    if (!name.starts_with("kitti")) {
      continue;
    }
    const Correspondences pairs = io::read_pairs(test::data_folder() / row.at("file"));
    const double threshold = std::stod(row.at("threshold"));
    Solution ours;
    const double seconds = seconds_of([&] {
      ours = solvers::run_solver(pairs, threshold, {.solver = "optipose", .motion = Motion::axis});
    });
    const Solution other = solvers::run_solver(pairs, threshold, {.motion = Motion::axis});
    const Pose truth = io::read_matrix(test::data_folder() / row.at("truth"));
    table.row(
        {name, std::string(name_of(ours.status)), milliseconds_text(seconds),
         rounded_text(to_degrees(angle_between(ours.pose.rotation, truth.rotation)), 2) + " deg",
         rounded_text(
             (other.certificate->value - ours.certificate->value) / (threshold * threshold), 2)});
  }
}

void run_optipose() {
  run_optipose_experiments();
  run_optipose_twins();
  run_optipose_relaxation();
  if (has_real_data()) {
    run_optipose_on_lidar();
  }
}

}  // namespace

const bool optipose_added =
    add_section("optipose", "OptiPose's experiments, and KITTI about z", run_optipose);

}  // namespace certalign::bench
