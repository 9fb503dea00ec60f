#include "engine/assess/audit.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/labelled_pair.hpp"

namespace certalign::test {

class RealScansTest : public QObject {
  Q_OBJECT

  /// Default settings, but a count of cells stands in for the time limit, since that does not
  /// depend on the machine's load.
  static Report registered_within(const std::string& source, const std::string& target,
                                  std::uint64_t most_cells) {
    const auto read = [](const std::string& name) {
      return std::make_shared<const Cloud>(io::read_cloud(data_folder() / name));
    };
    std::stop_source stop;
    const Observer observer = [&](const Event& event) {
      const auto* bound = std::get_if<BoundEvent>(&event);
      if (bound != nullptr && bound->cells_visited >= most_cells) {
        stop.request_stop();
      }
    };
    const auto from = read(source);
    const auto to = read(target);
    const pipeline::Registration run =
        pipeline::register_clouds(from, to, unhurried(), RunControl(observer, stop.get_token()));
    // Unlike the time limit, Stop also skips the last refinement.
    return stop.stop_requested() && run.report.solution.status != Status::optimal
               ? pipeline::register_clouds(from, to, unproved(), {}, run.stages).report
               : run.report;
  }

 private slots:
  void nearly_all_are_right_most_are_proved_and_no_wrong_one_is_clear() {
    REQUIRE_REAL_DATA();
    int right = 0;
    int proved = 0;
    int clear = 0;
    for (const TableRow& row : data_table("scans.tsv")) {
      const Report report = registered_within(row.at("source"), row.at("target"), 2'000'000);
      const TruthErrors errors =
          assess::truth_errors(report, io::read_matrix(data_folder() / row.at("truth")));
      const bool is_right =
          errors.rotation_degrees <= std::stod(row.at("max_rotation_error_deg")) &&
          errors.translation <= std::stod(row.at("max_translation_error"));
      const Verdict verdict = report.assessment.verdict;
      qInfo("%s: %s, %s, %s", row.at("name").c_str(), is_right ? "right" : "wrong",
            name_of(report.solution.status).data(), name_of(verdict).data());
      QVERIFY2(is_right || verdict != Verdict::clear, row.at("name").c_str());
      right += is_right ? 1 : 0;
      proved += report.solution.status == Status::optimal ? 1 : 0;
      clear += verdict == Verdict::clear ? 1 : 0;
    }
    QCOMPARE_GE(right, 32);
    QCOMPARE_GE(proved, 24);
    QCOMPARE_GE(clear, 26);
  }

  void scans_of_other_kinds_are_right_and_no_wrong_or_unrelated_one_is_clear() {
    REQUIRE_REAL_DATA();
    int right = 0;
    int clear = 0;
    for (const TableRow& cells : data_table("field.tsv")) {
      const LabelledPair row = pair_in(cells);
      const Report report =
          pipeline::register_clouds(row.source, row.target, unproved({.motion = row.motion}))
              .report;
      const bool is_clear = report.assessment.verdict == Verdict::clear;
      QVERIFY2(row.is_right(report) || !is_clear, cells.at("name").c_str());
      right += row.is_right(report) ? 1 : 0;
      clear += is_clear ? 1 : 0;
    }
    QCOMPARE_GE(right, 48);
    QCOMPARE_GE(clear, 39);
  }

  /// The model was fitted to these too. `./dev fit` has the figures for sites that were left out.
  void a_fixed_sample_of_the_sets_is_right_and_clear_or_else_refused() {
    REQUIRE_REAL_DATA();
    const std::vector<Example> examples = set_examples();
    std::array<int, 2> counts{};
    std::array<int, 2> successes{};
    for (std::size_t at = 0; at < examples.size(); at += 40) {
      const LabelledPair pair = examples[at].load();
      const Report report = pipeline::register_clouds(pair.source, pair.target, unproved()).report;
      const Verdict verdict = report.assessment.verdict;
      QVERIFY2(verdict != Verdict::clear || pair.label_of(report.final_pose) != Label::wrong,
               examples[at].name.c_str());
      ++counts.at(pair.truth ? 1 : 0);
      successes.at(pair.truth ? 1 : 0) +=
          verdict == (pair.truth ? Verdict::clear : Verdict::none) ? 1 : 0;
    }
    QCOMPARE_GE(10 * successes[0], 6 * counts[0]);
    QCOMPARE_GE(10 * successes[1], 6 * counts[1]);
  }

  void scans_of_different_things_are_not_clear() {
    REQUIRE_REAL_DATA();
    const std::vector<std::pair<std::string, std::string>> unrelated{
        {"home_41.ply", "kitchen_21.ply"},
        {"hotel3_08.ply", "home_38.ply"},
        {"bun000.ply", "dragonStandRight_0.ply"},
        {"bun000.ply", "bun180.ply"},
        {"kitti00_000026.npy", "kitti00_000958.npy"}};
    for (const auto& [source, target] : unrelated) {
      const Report report = registered_within("scans/" + source, "scans/" + target, 0);
      QVERIFY2(report.assessment.verdict != Verdict::clear, source.c_str());
    }
  }
};

const bool real_scans_registered = registered<RealScansTest>();

}  // namespace certalign::test

#include "real_scans_test.moc"
