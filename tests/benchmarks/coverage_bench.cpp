#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/surveying/surveyor.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/support/real/labelled_pair.hpp"
#include "tests/support/real/real_parts.hpp"

namespace certalign::bench {
namespace {

using test::BarAndError;
/// For each kind of sensor, each case. It is empty where there was no bar.
using BarsBySensor = std::map<std::string, std::vector<std::optional<BarAndError>>>;

void print_coverage(const std::string& title, const BarsBySensor& sensors) {
  const Table table({title, "Cases", "With a bar", "Covered", "Bar / error, median", "Least"});
  for (const auto& [sensor, cases] : sensors) {
    std::vector<double> ratios;
    for (const std::optional<BarAndError>& one : cases) {
      if (one) {
        ratios.push_back(one->bar / one->error);
      }
    }
    table.row(
        {sensor, count_text(cases.size()), count_text(ratios.size()),
         std::to_string(std::ranges::count_if(ratios, [](double ratio) { return ratio >= 1.0; })),
         rounded_text(quantile(ratios, 0.5)), rounded_text(quantile(ratios, 0.0))});
  }
}

/// A survey of three parts of one scan, with the bars of the two that move.
void add_thirds(const test::RealScan& scan, std::vector<std::optional<BarAndError>>& cases) {
  // The bars' allowance was chosen on another split.
  Random random = test::random_for(scan.path + " in thirds");
  const auto parts =
      test::disjoint_parts(io::read_cloud(test::data_folder() / scan.path), 3, random);
  std::vector<surveying::Input> inputs;
  for (const auto& part : parts) {
    inputs.push_back({.name = std::to_string(inputs.size()), .cloud = part});
  }
  const surveying::Survey survey =
      surveying::Surveyor(surveying::read_scans(inputs))
          .run({.reference = 0, .starts = std::vector<std::optional<Pose>>(3, Pose())});
  for (const std::size_t at : {1U, 2U}) {
    const surveying::Placement& placed = survey.scans[at];
    cases.emplace_back();
    if (placed.uncertainty && placed.group == survey.scans[0].group) {
      cases.back() = {placed.uncertainty->distance, test::displacement_by(placed.pose, *parts[at])};
    }
  }
}

/// Separate scans have no exact truth, but the three poses round a loop should cancel.
std::optional<BarAndError> round_a_loop(std::span<const std::string> paths) {
  std::vector<std::shared_ptr<const Cloud>> scans;
  for (const std::string& path : paths) {
    scans.push_back(std::make_shared<const Cloud>(io::read_cloud(test::data_folder() / path)));
  }
  Pose round;
  double bar = 0.0;
  for (std::size_t at = 0; at < 3; ++at) {
    const Report report = pipeline::register_clouds(scans[at], scans[(at + 1) % 3], {}).report;
    if (!report.uncertainty || report.assessment.verdict != Verdict::clear) {
      return std::nullopt;
    }
    round = report.final_pose * round;
    bar = std::hypot(bar, report.uncertainty->distance);
  }
  return BarAndError{bar, test::displacement_by(round, *scans[0])};
}

BarsBySensor loops() {
  std::map<std::string, std::vector<std::string>> sites;
  for (const test::TableRow& row : test::data_table("surveys.tsv")) {
    sites[row.at("survey")].push_back(row.at("scan"));
  }
  for (const std::string set : {"kitchen", "home1"}) {
    for (int scan = 0; scan < 36; ++scan) {
      sites[set].push_back("sets/" + set + "/cloud_bin_" + std::to_string(scan) + ".ply");
    }
  }
  BarsBySensor found;
  for (const auto& [site, paths] : sites) {
    for (std::size_t first = 0; first + 3 <= paths.size(); first += paths.size() > 10 ? 3 : 1) {
      found[site].push_back(round_a_loop(std::span(paths).subspan(first, 3)));
    }
  }
  return found;
}

void run_coverage() {
  if (!has_real_data()) {
    return;
  }
  BarsBySensor halves;
  BarsBySensor thirds;
  for (const test::RealScan& scan : test::real_scans()) {
    // The refinement was chosen on the seeds 1 and 2.
    for (const std::uint64_t seed : {11U, 12U}) {
      halves[scan.sensor].push_back(test::on_halves(scan, seed));
    }
    add_thirds(scan, thirds[scan.sensor]);
  }
  print_coverage("Halves of one scan", halves);
  print_coverage("Surveys of its thirds", thirds);
  print_coverage("Loops of three scans", loops());
}

const bool coverage_added =
    add_section("coverage", "the error bars on parts of real scans", run_coverage);

}  // namespace
}  // namespace certalign::bench
