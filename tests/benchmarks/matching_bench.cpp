#include <algorithm>
#include <optional>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/matching/matcher.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"
#include "engine/synthetic/demos.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/matching/pcl_reference.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::bench {
namespace {

void add_feature_rows(const Table& table, const std::string& name) {
  const synthetic::Demo demo = synthetic::make_demo(name);
  const surface::ScanPair scans =
      surface::prepare_scans(demo.source, demo.target, std::nullopt, 1.0);
  const std::vector<surface::Float3>& source = scans.source.downsampled.local;
  const std::vector<surface::Float3>& target = scans.target.downsampled.local;
  const matching::FeatureOptions options;
  const matching::Features from = matching::compute_features(source);
  const matching::Features to = matching::compute_features(target);
  const auto compare = [&](const std::string& stage, auto ours, auto theirs) {
    const double own = median({seconds_of(ours), seconds_of(ours), seconds_of(ours)});
    const double other = median({seconds_of(theirs), seconds_of(theirs), seconds_of(theirs)});
    table.row({name + ": " + stage, count_text(source.size()), milliseconds_text(own),
               milliseconds_text(other), rounded_text(other / own)});
  };
  compare(
      "normals and FPFH", [&] { matching::compute_features(source); },
      [&] {
        test::pcl_normals(source, options.normal_radius);
        test::pcl_histograms(source, from.normals, options.histogram_radius);
      });
  compare(
      "mutual matches",
      [&] {
        const matching::CodedClouds coded = matching::encode(from.histograms, to.histograms);
        matching::mutual_matches(coded.source.codes, coded.target.codes);
      },
      [&] {
        test::pcl_nearest(from.histograms, to.histograms);
        test::pcl_nearest(to.histograms, from.histograms);
      });
}

void run_features() {
  const Table table({"Scans and stage", "Points", "Certalign", "PCL", "PCL / Certalign"});
  with_threads(1, [&] {
    for (const std::string name : {"room", "object", "street"}) {
      add_feature_rows(table, name);
    }
  });
}

void run_threshold_change() {
  if (!has_real_data()) {
    return;
  }
  const test::TableRow row = test::data_table("scans.tsv").front();
  const auto read = [&](const std::string& column) {
    return std::make_shared<const Cloud>(io::read_cloud(test::data_folder() / row.at(column)));
  };
  const auto source = read("source");
  const auto target = read("target");
  const pipeline::Registration first = pipeline::register_clouds(source, target, {});
  const Table table(
      {row.at("name"), "A new pose", "The settled first pose", "The proof", "The report"});
  for (const double factor : {0.5, 0.7, 0.9, 1.1, 1.4, 2.0}) {
    const Stopwatch clock;
    std::optional<double> pose;
    const Observer observer = [&](const Event& event) {
      if (!pose && std::holds_alternative<PoseEvent>(event)) {
        pose = clock.seconds();
      }
    };
    const Settings settings{.threshold = factor * first.report.threshold};
    const StageSeconds seconds =
        pipeline::register_clouds(source, target, settings, RunControl(observer), first.stages)
            .report.seconds;
    table.row({"threshold " + rounded_text(*settings.threshold), milliseconds_text(pose.value()),
               milliseconds_text(seconds.first_pose),
               milliseconds_text(seconds.match + seconds.solve), milliseconds_text(seconds.total)});
  }
}

const bool features_added =
    add_section("features", "matching's stages beside PCL's, on one thread", run_features);
const bool threshold_change_added =
    add_section("threshold", "from a change of threshold to its result", run_threshold_change);

}  // namespace
}  // namespace certalign::bench
