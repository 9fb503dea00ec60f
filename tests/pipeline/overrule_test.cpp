#include "engine/base/errors.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/recording/snapshot.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class OverruleTest : public QObject {
  Q_OBJECT

  std::shared_ptr<const Cloud> probe_;
  std::shared_ptr<const Cloud> part_;
  Pose truth_;
  pipeline::Registration first_;

  Report run(const Settings& settings) const {
    return pipeline::register_clouds(probe_, part_, unhurried(settings), {}, first_.stages).report;
  }

  double error_of(const Report& report) const {
    return worst_error(report.final_pose, truth_, probe_->points);
  }

 private slots:
  /// Strokes have no descriptors worth the name, so the pairs' optimum is wrong.
  void initTestCase() {
    Random random(1);
    truth_ = {.rotation = random.rotation(), .translation = {30, 40, 50}};
    probe_ = shared_cloud(strokes(random, 0.01));
    part_ = shared_cloud(moved(hills(random, 40'000), truth_));
    first_ = pipeline::register_clouds(probe_, part_, unhurried());
  }

  void an_overruled_proof_is_not_called_optimal() const {
    const Report& report = first_.report;
    QVERIFY(error_of(report) < 0.05 &&
            worst_error(report.solution.pose, truth_, probe_->points) > 1.0);
    QCOMPARE(report.pose_from, PoseOrigin::surfaces);
    QCOMPARE(report.solution.status, Status::unproven);
    CHECK_CONTAINS(report.solution.notes.at(0).c_str(), "chosen by dense verification");
    QVERIFY(std::ranges::is_sorted(report.candidates, std::greater(), &Candidate::probability));
    QVERIFY(report.candidates.at(0).pose == report.final_pose);
  }

  void the_solvers_own_pose_is_kept_on_request_and_judged() const {
    for (const Settings& settings : {Settings{.overrule = false}, Settings{.refine = false},
                                     Settings{.solver = "least-squares"}}) {
      const Report report = run(settings);
      QCOMPARE(report.pose_from, PoseOrigin::pairs);
      QVERIFY(error_of(report) > 1.0 && report.assessment.verdict != Verdict::clear);
      CHECK_CONTAINS(report.assessment.reason.c_str(), "different pose better");
      QCOMPARE(report.solution.status == Status::optimal, settings.solver == "certified");
      QCOMPARE(report.final_pose == report.solution.pose, !settings.refine);
    }
  }

  void a_start_is_refined_and_judged_but_never_replaced() const {
    const auto from = [&](const Pose& start) {
      return pipeline::register_from(probe_, part_, start, unhurried(), {}, first_.stages).report;
    };
    const Report near = from(Pose{.translation = {0.1, 0.1, 0.1}} * truth_);
    QVERIFY(error_of(near) < 0.05 && near.assessment.verdict == Verdict::clear);
    QVERIFY(near.pose_from == PoseOrigin::start && near.solution.status == Status::unproven);
    const Report far = from(first_.report.candidates.at(1).pose);
    QVERIFY(error_of(far) > 1.0 && far.assessment.verdict != Verdict::clear);
    CHECK_CONTAINS(message_of<UsageError>([&] { from({.scale = 2.0}); }), "similarity");
  }

  void three_good_picks_and_a_bad_one_are_confirmed_by_the_clouds() const {
    const auto picks = std::make_shared<Correspondences>();
    for (const std::size_t at : {20, 230, 600}) {
      picks->add(probe_->points[at], truth_(probe_->points[at]));
    }
    picks->add(probe_->points[350], truth_(probe_->points[100]));
    const Settings settings = unhurried({.threshold = 1.5});
    QCOMPARE(pipeline::solve_pairs(picks, settings).assessment.verdict, Verdict::none);
    const Report report =
        pipeline::register_with_pairs(probe_, part_, picks, settings, {}, first_.stages).report;
    QVERIFY(error_of(report) < 0.05 && report.solution.status == Status::optimal);
    QCOMPARE(report.assessment.verdict, Verdict::clear);
  }

  void candidates_are_reported_as_they_come_and_threads_change_nothing() const {
    Snapshot snapshot;
    const Report report =
        pipeline::register_clouds(probe_, part_, unhurried({.threads = 1}),
                                  RunControl([&](const Event& event) { snapshot.apply(event); }))
            .report;
    QVERIFY(snapshot.candidates.at(1).pose == report.candidates.at(1).pose);
    QVERIFY(report.final_pose == first_.report.final_pose);
  }

  void a_search_that_the_time_limit_cut_short_is_not_clear() const {
    const Report report =
        pipeline::register_from(probe_, part_, truth_, {.time_limit = 1e-9}).report;
    QCOMPARE(report.assessment.verdict, Verdict::ambiguous);
    CHECK_CONTAINS(report.assessment.reason.c_str(), "before other poses");
  }
};

const bool overrule_registered = registered<OverruleTest>();

}  // namespace certalign::test

#include "overrule_test.moc"
