#include "app/gui/document/experiment_work.hpp"

#include <QFileInfo>

#include "app/gui/jobs/input_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"

namespace certalign::gui {
namespace {

experiment::Input<Cloud> experiment_input(const Scan& scan) {
  return {scan.is_trimmed() ? "" : native_path(scan.origin.path).string(), scan.origin.options,
          scan.cloud};
}

QString absolute_path(const std::string& path) {
  return path.empty() ? QString() : QFileInfo(QFile::decodeName(path.c_str())).absoluteFilePath();
}

Work work_in_files(const experiment::Problem& problem, const RunControl& control) {
  Work work{.pairs_path = absolute_path(problem.pairs.path),
            .pairs_options = problem.pairs.options};
  if (!problem.source.path.empty() && !problem.target.path.empty()) {
    work.source = read_scan(absolute_path(problem.source.path), problem.source.options, control);
    work.target = read_scan(absolute_path(problem.target.path), problem.target.options, control);
  }
  if (!problem.pairs.path.empty()) {
    work.pairs = std::make_shared<Correspondences>(
        io::read_pairs(problem.pairs.path, control, problem.pairs.options));
    work.title = QFileInfo(work.pairs_path).fileName();
  }
  if (!work.can_run()) {
    throw UsageError("The data of this problem was not saved with the experiment.");
  }
  work.truth = problem.truth_path.empty()
                   ? problem.truth
                   : io::read_matrix(problem.truth_path, work.source_centre());
  return work;
}

}  // namespace

experiment::Problem problem_of(const Work& work) {
  const QString name =
      work.title.isEmpty() ? work.source.name + " → " + work.target.name : work.title;
  return {.name = name.toStdString(),
          .source = work.has_clouds() ? experiment_input(work.source) : experiment::Input<Cloud>(),
          .target = work.has_clouds() ? experiment_input(work.target) : experiment::Input<Cloud>(),
          .pairs = {native_path(work.pairs_path).string(), work.pairs_options, work.pairs},
          .truth = work.truth};
}

bool is_in_files(const Work& work) {
  const auto is_whole_file = [](const Scan& scan) {
    return !scan.cloud || (!scan.origin.path.isEmpty() && !scan.is_trimmed());
  };
  return is_whole_file(work.source) && is_whole_file(work.target) &&
         (!work.pairs || !work.pairs_path.isEmpty());
}

bool is_on_files_of(const Work& work, const experiment::Problem& problem) {
  const auto is_same = [](const auto& one, const auto& other) {
    return absolute_path(one.path) == absolute_path(other.path) && one.options == other.options;
  };
  const experiment::Problem open = problem_of(work);
  return work.can_run() && is_in_files(work) && is_same(open.source, problem.source) &&
         is_same(open.target, problem.target) && is_same(open.pairs, problem.pairs);
}

Work with_settings_of(Work work, const experiment::Results& results,
                      const experiment::Trial& trial) {
  const experiment::Combination& combination = results.grid.combinations.at(trial.combination);
  work.settings = combination.generator ? settings_for(combination) : combination.settings;
  work.edits = {};
  work.start.reset();
  work.stable.reset();
  return work;
}

Work work_of_trial(const ExperimentWork& from, const experiment::Trial& trial,
                   const RunControl& control) {
  const experiment::Results& results = from.ranked->results;
  Work work;
  if (results.experiment.generator) {
    work = work_of_problem(synthetic::generate_problem(
        generator_options(results.grid.combinations.at(trial.combination), trial.problem)));
    work.title = QObject::tr("Generated, seed %1").arg(trial.problem + 1);
  } else {
    work = from.pair ? *from.pair
                     : work_in_files(results.experiment.problems.at(trial.problem), control);
  }
  return with_settings_of(std::move(work), results, trial);
}

}  // namespace certalign::gui
