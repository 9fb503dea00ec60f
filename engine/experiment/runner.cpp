#include "engine/experiment/runner.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <tuple>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::experiment {
namespace {

/// Trials with equal keys share their downsampling and their matching.
std::string matching_key(const Settings& settings) {
  std::string key;
  for (const char* name : {"voxel", "descriptor", "shot-radius", "motion", "axis", "scale-range"}) {
    key += setting_text(settings, name) + " ";
  }
  return key;
}

template <typename Content, typename Read>
std::shared_ptr<const Content> content_of(const Input<Content>& input, Read read,
                                          const RunControl& control) {
  return input.content || input.path.empty()
             ? input.content
             : std::make_shared<const Content>(read(input.path, control, input.options));
}

/// Runs trials on one problem, and keeps what they share.
class ProblemRunner {
 public:
  ProblemRunner(const Experiment& experiment, std::size_t problem, bool measures,
                const RunControl& control)
      : experiment_(experiment),
        problem_(problem),
        measures_(measures),
        control_(control.silent()) {}

  /// Empty after Stop, which may have cut the solver short.
  std::optional<Outcome> run(const Grid& grid, std::size_t combination) {
    Outcome outcome{.trial = {.combination = combination, .problem = problem_}};
    const auto fail = [&](const std::string& cause) {
      outcome.trial.error = cause;
      outcome.failure = std::current_exception();
      if (experiment_.generator || experiment_.problems[problem_].has_truth()) {
        outcome.trial.is_right = false;
      }
    };
    try {
      control_.throw_if_cancelled();
      outcome.report = report_of(grid.combinations[combination]);
      record(*outcome.report, outcome.trial);
    } catch (const std::bad_alloc&) {
      fail("There is not enough memory.");
    } catch (const std::exception& error) {
      fail(error.what());
    }
    return control_.cancelled() ? std::nullopt : std::optional(std::move(outcome));
  }

 private:
  Report report_of(const Combination& combination) {
    if (combination.generator) {
      const synthetic::Problem generated =
          synthetic::generate_problem(generator_options(combination, problem_));
      pairs_ = std::make_shared<const Correspondences>(generated.pairs);
      truth_ = generated.truth;
      extent_ = extent_of(pairs_->source);
      return pipeline::solve_pairs(pairs_, settings_for(combination), control_);
    }
    read_once();
    if (!source_) {
      return pipeline::solve_pairs(pairs_, combination.settings, control_);
    }
    if (const std::string key = matching_key(combination.settings); key != key_) {
      key_ = key;
      stages_ = nullptr;
      match_seconds_ = 0.0;
    }
    pipeline::Registration made =
        pipeline::register_guided(source_, target_, {.pairs = pairs_, .measures = measures_},
                                  combination.settings, control_, stages_);
    stages_ = made.stages;
    match_seconds_ = std::max(match_seconds_, made.report.seconds.match);
    return std::move(made.report);
  }

  void read_once() {
    if (unreadable_) {
      std::rethrow_exception(unreadable_);
    }
    if (source_ || pairs_) {
      return;
    }
    const Problem& problem = experiment_.problems[problem_];
    try {
      source_ = content_of(problem.source, io::read_cloud, control_);
      target_ = content_of(problem.target, io::read_cloud, control_);
      pairs_ = content_of(problem.pairs, io::read_pairs, control_);
      if (!pairs_ && (!source_ || !target_)) {
        throw UsageError("The data of this problem was not saved with the experiment.");
      }
      const std::vector<Vector3>& points = source_ ? source_->points : pairs_->source;
      truth_ = problem.truth_path.empty() ? problem.truth
                                          : io::read_matrix(problem.truth_path, centroid(points));
      extent_ = truth_ ? extent_of(points) : Extent();
    } catch (const std::exception&) {
      unreadable_ = std::current_exception();
      throw;
    }
  }

  bool is_right(const Pose& pose, const Trial& trial) const {
    const auto& [degrees, distance] = experiment_.right_within;
    // In map coordinates, the slightest rotation makes a huge difference of translations.
    const bool is_far = extent_.centre.norm() > 100.0 * extent_.radius;
    const double apart = distance && !is_far
                             ? *trial.translation
                             : (pose(extent_.centre) - (*truth_)(extent_.centre)).norm();
    return *trial.rotation_degrees <= degrees &&
           std::abs(pose.scale / truth_->scale - 1.0) <= 0.05 &&
           apart <= distance.value_or(0.2 * truth_->scale * extent_.radius);
  }

  void record(const Report& report, Trial& trial) const {
    trial.pairs = report.pairs->size();
    trial.inliers = report.support.inliers.size();
    trial.status = report.solution.status;
    trial.verdict = report.assessment.verdict;
    trial.probability = report.assessment.probability;
    const StageSeconds& seconds = report.seconds;
    trial.seconds = seconds.solve;
    trial.pipeline_seconds = seconds.total - seconds.solve - seconds.match + match_seconds_;
    if (!truth_) {
      return;
    }
    const auto errors_of = [this](const Pose& pose) {
      return std::pair(to_degrees(angle_between(pose.rotation, truth_->rotation)),
                       (pose.translation - truth_->translation).norm());
    };
    std::tie(trial.rotation_degrees, trial.translation) = errors_of(report.final_pose);
    std::tie(trial.solver_rotation_degrees, trial.solver_translation) =
        errors_of(report.solution.pose);
    trial.is_right = is_right(report.final_pose, trial);
  }

  const Experiment& experiment_;
  std::size_t problem_;
  bool measures_;
  RunControl control_;
  std::shared_ptr<const Cloud> source_;
  std::shared_ptr<const Cloud> target_;
  std::shared_ptr<const Correspondences> pairs_;
  std::optional<Pose> truth_;
  Extent extent_;
  std::exception_ptr unreadable_;
  std::string key_;
  std::shared_ptr<const pipeline::StageResults> stages_;
  double match_seconds_ = 0.0;
};

/// Trials on one problem, for one thread.
struct Batch {
  std::size_t problem = 0;
  std::vector<std::size_t> combinations;
};

/// A problem is one batch, unless there are too few of them to keep the threads busy.
std::vector<Batch> missing_batches(const Results& results, std::size_t workers) {
  const std::size_t count = results.grid.combinations.size();
  const std::size_t problems = results.experiment.problem_count();
  std::vector<bool> is_done(results.total());
  for (const Trial& trial : results.trials) {
    is_done[trial.problem * count + trial.combination] = true;
  }
  std::vector<std::pair<std::string, std::size_t>> order;
  for (const Combination& combination : results.grid.combinations) {
    order.emplace_back(matching_key(combination.settings), order.size());
  }
  std::ranges::sort(order);
  const std::size_t parts = (workers + problems - 1) / problems;
  const std::size_t longest = (count + parts - 1) / parts;
  std::vector<Batch> batches;
  for (std::size_t problem = 0; problem < problems; ++problem) {
    for (const auto& [key, combination] : order) {
      if (is_done[problem * count + combination]) {
        continue;
      }
      if (batches.empty() || batches.back().problem != problem ||
          batches.back().combinations.size() == longest) {
        batches.push_back({problem});
      }
      batches.back().combinations.push_back(combination);
    }
  }
  return batches;
}

/// Carries trials from the workers to the calling thread.
class TrialQueue {
 public:
  explicit TrialQueue(std::size_t workers) : workers_(workers) {}

  void push(Trial trial) {
    const std::scoped_lock lock(mutex_);
    trials_.push_back(std::move(trial));
    changed_.notify_one();
  }

  void end_worker() {
    const std::scoped_lock lock(mutex_);
    --workers_;
    changed_.notify_one();
  }

  /// Empty once the workers have ended.
  std::vector<Trial> wait() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return workers_ == 0 || !trials_.empty(); });
    return std::exchange(trials_, {});
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Trial> trials_;
  std::size_t workers_;
};

void report_progress(const Results& results, std::size_t at_start, double seconds,
                     const RunControl& control) {
  const auto done = static_cast<double>(results.trials.size());
  const auto total = static_cast<double>(results.total());
  const double left = seconds * (total - done) / (done - static_cast<double>(at_start));
  control.begin_stage("about " + duration_text(left) + " left");
  control.report(FractionEvent{.done = done / total});
}

}  // namespace

synthetic::ProblemOptions generator_options(const Combination& combination, std::size_t problem) {
  synthetic::ProblemOptions options = *combination.generator;
  options.seed = problem + 1;
  return options;
}

Settings settings_for(const Combination& combination) {
  Settings settings = combination.settings;
  settings.threshold = settings.threshold.value_or(synthetic::threshold_of(*combination.generator));
  return settings;
}

void run_trials(Results& results, const RunControl& control,
                const std::function<void()>& on_trial) {
  std::size_t count = 1;
  with_threads(results.experiment.settings.threads, [&count] { count = thread_count(); });
  const std::vector<Batch> batches = missing_batches(results, count);
  std::atomic<std::size_t> next = 0;
  TrialQueue queue(count);
  const auto work = [&](const std::stop_token& abandoned) {
    for (std::size_t at = next++; at < batches.size() && !control.cancelled(); at = next++) {
      ProblemRunner runner(results.experiment, batches[at].problem, false, control);
      for (const std::size_t combination : batches[at].combinations) {
        if (auto outcome =
                abandoned.stop_requested() ? std::nullopt : runner.run(results.grid, combination)) {
          queue.push(std::move(outcome->trial));
        }
      }
    }
  };
  // Threads of our own, because in a shared pool a waiting trial would take on another one's work,
  // and count that in its time.
  std::vector<std::jthread> workers;
  while (workers.size() < count) {
    workers.emplace_back([&](const std::stop_token& abandoned) {
      with_threads(1, [&] { work(abandoned); });
      queue.end_worker();
    });
  }
  const Stopwatch clock;
  const std::size_t at_start = results.trials.size();
  double reported_at = 0.0;
  for (std::vector<Trial> ended = queue.wait(); !ended.empty(); ended = queue.wait()) {
    for (Trial& trial : ended) {
      results.trials.push_back(std::move(trial));
      if (on_trial) {
        on_trial();
      }
    }
    if (clock.seconds() > reported_at + 0.1) {
      reported_at = clock.seconds();
      report_progress(results, at_start, reported_at, control);
    }
  }
}

void run_in_order(const Experiment& experiment, const RunControl& control,
                  const std::function<void(Outcome)>& on_trial) {
  Grid grid = grid_of(experiment, false);
  for (Combination& combination : grid.combinations) {
    combination.settings.threads = experiment.settings.threads;
  }
  const auto total = static_cast<double>(grid.listed * experiment.problem_count());
  double done = 0.0;
  for (std::size_t problem = 0; problem < experiment.problem_count(); ++problem) {
    ProblemRunner runner(experiment, problem, true, control);
    for (std::size_t combination = 0; combination < grid.listed; ++combination) {
      std::optional<Outcome> outcome = runner.run(grid, combination);
      if (!outcome) {
        return;
      }
      control.report(FractionEvent{.done = ++done / total});
      on_trial(std::move(*outcome));
    }
  }
}

}  // namespace certalign::experiment
