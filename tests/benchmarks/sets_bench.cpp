#include <algorithm>
#include <ctime>

#include "engine/base/text.hpp"
#include "engine/surveying/surveyor.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/support/real/labelled_pair.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::bench {
namespace {

/// Whole sets of real scans, given together.
struct RealSurvey {
  test::SimulatedSurvey files;
  std::vector<std::string> sets;  ///< Of each scan.

  void add(const test::TableRow& row) {
    for (const auto& [path, pose] : test::scans_of_set(row)) {
      files.inputs.push_back({.path = path});
      files.truths.push_back(pose);
      sets.push_back(row.at("set"));
    }
    name_by_place();
  }

  void shuffle(Random random) {
    for (std::size_t left = sets.size(); left > 1; --left) {
      const std::size_t other = random.index(left);
      std::swap(files.inputs[left - 1], files.inputs[other]);
      std::swap(files.truths[left - 1], files.truths[other]);
      std::swap(sets[left - 1], sets[other]);
    }
    name_by_place();
  }

  void name_by_place() {
    for (std::size_t at = 0; at < sets.size(); ++at) {
      files.inputs[at].name = "scan" + std::to_string(at);
    }
  }

  /// Beyond these limits the reference cannot be at fault.
  bool is_grossly_wrong(std::size_t source, std::size_t target, const Pose& pose) const {
    const Pose truth = files.truth_between(source, target);
    return sets[source] != sets[target] ||
           to_degrees(angle_between(pose.rotation, truth.rotation)) > 25.0 ||
           (pose.translation - truth.translation).norm() > (sets[source] == "town" ? 5.0 : 0.8);
  }
};

std::vector<std::string> cells_of_survey(const std::string& title, const RealSurvey& real) {
  const std::clock_t start = std::clock();
  const std::vector<surveying::Scan> scans = surveying::read_scans(real.files.inputs);
  const surveying::Survey survey = surveying::Surveyor(scans).run({});
  const double cpu_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

  const std::vector<double> errors = test::errors_of(survey, scans, real.files);
  std::size_t misplaced = 0;
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placed = survey.scans[at];
    misplaced += real.is_grossly_wrong(at, survey.groups[placed.group].frame, placed.pose) ? 1 : 0;
  }
  const auto wrong_links = std::ranges::count_if(survey.links, [&](const surveying::Link& link) {
    return link.used && real.is_grossly_wrong(link.source, link.target, link.pose);
  });
  return {title,
          count_text(scans.size()),
          count_text(survey.groups.size()),
          count_text(survey.groups[survey.main_group].size),
          std::to_string(wrong_links),
          count_text(misplaced),
          rounded_text(median(errors), 2) + " m",
          rounded_text(std::ranges::max(errors), 2) + " m",
          rounded_text(cpu_seconds, 2) + " s"};
}

void run_sets() {
  if (!has_real_data()) {
    return;
  }
  const Table table({"Set", "Scans", "Groups", "Largest", "Wrong links in use", "Misplaced",
                     "Median scan", "Worst scan", "CPU time"});
  RealSurvey together;
  for (const test::TableRow& row : test::data_table("sets.tsv")) {
    const std::string& name = row.at("set");
    RealSurvey real;
    real.add(row);
    table.row(cells_of_survey(name, real));
    real.shuffle(test::random_for(name));
    table.row(cells_of_survey(name + ", shuffled", real));
    if (name == "home1" || name == "hotel3") {
      together.add(row);
    }
  }
  table.row(cells_of_survey("home1 with hotel3", together));
}

const bool sets_added = add_section("sets", "surveys of whole sets of real scans", run_sets);

}  // namespace
}  // namespace certalign::bench
