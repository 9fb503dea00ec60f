#include <QTemporaryDir>
#include <algorithm>
#include <chrono>
#include <filesystem>
#include <optional>
#include <thread>

#include "engine/base/errors.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/pipeline/cleaning.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "engine/solvers/solver_table.hpp"
#include "engine/surveying/surveyor.hpp"
#include "engine/synthetic/problem.hpp"
#include "engine/synthetic/site.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/large_scans.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::bench {
namespace {

using StoppableJob = std::function<void(const RunControl&)>;

/// How long each stage of a job lasts the first time that it comes, in their order.
std::vector<std::pair<std::string, double>> first_stages_of(const StoppableJob& job) {
  const Stopwatch clock;
  std::vector<std::pair<std::string, double>> starts;
  try {
    job(RunControl([&](const Event& event) {
      if (const auto* stage = std::get_if<StageEvent>(&event)) {
        starts.emplace_back(stage->name, clock.seconds());
      }
    }));
  } catch (const NoPoseError&) {
    starts.emplace_back("", clock.seconds());
  }
  starts.emplace_back("", clock.seconds());
  std::vector<std::pair<std::string, double>> stages;
  for (std::size_t at = 0; !starts[at].first.empty(); ++at) {
    const auto is_same = [&](const auto& stage) { return stage.first == starts[at].first; };
    if (std::ranges::none_of(stages, is_same)) {
      stages.emplace_back(starts[at].first, starts[at + 1].second - starts[at].second);
    }
  }
  return stages;
}

/// From a Stop that another thread sends `delay` into a stage, until the job has returned.
double stop_latency(const StoppableJob& job, const std::string& stage, double delay) {
  const Stopwatch clock;
  std::stop_source stop;
  std::optional<double> sent;
  std::thread sender;
  const Observer observer = [&](const Event& event) {
    const auto* begun = std::get_if<StageEvent>(&event);
    if (begun != nullptr && begun->name == stage && !sender.joinable()) {
      sender = std::thread([&] {
        std::this_thread::sleep_for(std::chrono::duration<double>(delay));
        sent = clock.seconds();
        stop.request_stop();
      });
    }
  };
  double returned = 0.0;
  try {
    job(RunControl(observer, stop.get_token()));
    returned = clock.seconds();
  } catch (const Error&) {
    returned = clock.seconds();
  }
  if (sender.joinable()) {
    sender.join();
  }
  return std::max(0.0, returned - sent.value_or(returned));
}

/// Stop comes within a stage's first `longest` seconds.
void add_stop_rows(const Table& table, const std::string& name, const StoppableJob& job,
                   double longest = 0.5) {
  for (const auto& [stage, seconds] : first_stages_of(job)) {
    double worst = 0.0;
    for (const double share : {0.05, 0.4, 0.8}) {
      worst = std::max(worst, stop_latency(job, stage, share * std::min(seconds, longest)));
    }
    table.row({name + ": " + stage, milliseconds_text(seconds), milliseconds_text(worst)});
  }
}

void add_cloud_stop_rows(const Table& table) {
  const synthetic::Demo large = large_room(5'000'000);
  const QTemporaryDir folder;
  const std::filesystem::path file = folder.filePath("scan.ply").toStdString();
  io::write_cloud(file, *large.source);
  add_stop_rows(table, "5M points",
                [&](const RunControl& control) { io::read_cloud(file, control); });
  add_stop_rows(table, "5M points", [&](const RunControl& control) {
    pipeline::register_clouds(large.source, large.target, {}, control);
  });
  add_stop_rows(table, "5M points", [&](const RunControl& control) {
    pipeline::compare_clouds(large.target, large.target, {}, {}, {}, control);
  });
  const synthetic::Demo street = synthetic::make_demo("street");
  add_stop_rows(table, "street, voxel 0.15", [&](const RunControl& control) {
    pipeline::register_clouds(street.source, street.target, {.voxel = 0.15, .time_limit = 4.0},
                              control);
  });
}

void add_solver_stop_rows(const Table& table, const std::string& name, Settings settings,
                          double outliers) {
  const synthetic::Problem problem =
      synthetic::generate_problem({.pairs = 20'000,
                                   .outliers = outliers,
                                   .motion = settings.motion,
                                   .clutter = synthetic::Clutter::box});
  const auto pairs = std::make_shared<const Correspondences>(problem.pairs);
  settings.threshold = problem.threshold;
  settings.time_limit = 1.5;
  add_stop_rows(table, name, [&](const RunControl& control) {
    pipeline::solve_pairs(pairs, settings, control);
  });
}

void run_stop() {
  const Table table({"Job and stage", "Lasts", "Worst of three Stops"});
  add_cloud_stop_rows(table);
  for (const solvers::Solver& solver : solvers::solver_table()) {
    add_solver_stop_rows(table, solver.id, {.solver = solver.id, .motion = solver.motions.front()},
                         0.99);
  }
  add_solver_stop_rows(table, "teaser, scale",
                       {.solver = "teaser",
                        .motion = Motion::similarity,
                        .solver_parameters = {{{"measurements", "500000"}}}},
                       0.9);
  add_solver_stop_rows(
      table, "teaser, SDP",
      {.solver = "teaser", .solver_parameters = {{{"pruning", "none"}, {"rotation", "sdp"}}}}, 0.0);
  note("The solvers get 20,000 pairs in clutter, and a limit of 1.5 s.");
}

void run_survey_stop() {
  const Table table({"Job and stage", "Lasts", "Worst of three Stops"});
  const QTemporaryDir folder;
  const surveying::Input large{.path = folder.filePath("scan.ply").toStdString()};
  io::write_cloud(large.path, *large_room(5'000'000).source);
  add_stop_rows(
      table, "5M points",
      [&](const RunControl& control) { surveying::read_scans({&large, 1}, control); }, 60.0);
  const synthetic::Site site = synthetic::office_floor(2, 41);
  const std::vector<surveying::Scan> scans =
      surveying::read_scans(test::SimulatedSurvey(site.scene, site.stations).inputs);
  add_stop_rows(
      table, "10 stations",
      [&](const RunControl& control) { surveying::Surveyor(scans).run({}, control); }, 60.0);
}

void run_pcl_stop() {
  const Table table({"Job and stage", "Lasts", "Worst of three Stops"});
  const synthetic::Demo room = large_room(1'000'000);
  for (const Settings& settings :
       {Settings{.descriptor = Descriptor::shot, .refiner = Refiner::gicp},
        Settings{.solver = "pcl-ransac", .refiner = Refiner::ndt}}) {
    add_stop_rows(
        table,
        settings.solver + ", " + setting_text(settings, "descriptor") + ", " +
            setting_text(settings, "refiner"),
        [&](const RunControl& control) {
          pipeline::register_clouds(room.source, room.target, settings, control);
        },
        60.0);
  }
  add_stop_rows(
      table, "1M points",
      [&](const RunControl& control) { pipeline::points_kept(*room.source, {2.0, 0.5}, control); },
      60.0);
}

const bool pcl_stop_added =
    add_section("pcl-stop", "how soon Stop ends each of PCL's methods", run_pcl_stop);
const bool survey_stop_added =
    add_section("survey-stop", "how soon Stop ends each stage of a survey", run_survey_stop);
const bool stop_added =
    add_section("stop", "how soon Stop ends each stage and each solver", run_stop);

}  // namespace
}  // namespace certalign::bench
