#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/recording/snapshot.hpp"
#include "engine/synthetic/demos.hpp"
#include "engine/synthetic/scene.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"

namespace certalign::test {

class CloudsTest : public QObject {
  Q_OBJECT

  synthetic::Demo room_;
  pipeline::Registration first_;

  /// The farthest that the two poses put a source point apart, over the cloud's size.
  static double error_of(const Pose& pose, const Pose& truth, const Cloud& source) {
    double worst = 0.0;
    for (const Vector3& point : source.points) {
      worst = std::max(worst, (pose(point) - truth(point)).norm());
    }
    return worst / (truth.scale * bounding_box(source.points).diagonal().norm());
  }

  static Observer stages_into(std::vector<std::string>& stages) {
    return [&stages](const Event& event) {
      if (const auto* stage = std::get_if<StageEvent>(&event)) {
        stages.push_back(stage->name);
      }
    };
  }

  static bool same_result(const Report& one, const Report& other) {
    return one.final_pose.matrix() == other.final_pose.matrix() &&
           one.support.inliers == other.support.inliers &&
           one.assessment.reason == other.assessment.reason && one.overlap == other.overlap;
  }

  Report room_stopped_in(const std::string& stage) const {
    std::stop_source stop;
    Snapshot snapshot;
    const Observer observer = [&](const Event& event) {
      snapshot.apply(event);
      if (snapshot.stage == stage) {
        stop.request_stop();
      }
    };
    return pipeline::register_clouds(room_.source, room_.target, unhurried(),
                                     RunControl(observer, stop.get_token()))
        .report;
  }

 private slots:
  void initTestCase() {
    room_ = synthetic::make_demo("room");
    first_ = pipeline::register_clouds(room_.source, room_.target, unhurried());
  }

  void the_room_is_proved_clear_and_refined() {
    const Report& report = first_.report;
    QCOMPARE(report.solution.status, Status::optimal);
    QCOMPARE(report.assessment.verdict, Verdict::clear);
    QVERIFY(report.refined && report.overlap > 0.4 && report.overlap < 0.9);
    QCOMPARE(report.threshold, 2.0 * report.voxel.value());
    CHECK_CONTAINS(report.pairs_origin.c_str(), "FPFH matches at a voxel of");
    const double refined = error_of(report.final_pose, room_.truth, *room_.source);
    CHECK_NEAR(refined, 0.0, 5e-4);
    QVERIFY(refined < error_of(report.solution.pose, room_.truth, *room_.source));
    QVERIFY(report.seconds.first_pose > 0.0 && report.seconds.first_pose < report.seconds.total);
  }

  void the_other_scans_are_clear_and_the_twins_are_not() {
    for (const std::string name : {"object", "street", "twins"}) {
      const synthetic::Demo demo = synthetic::make_demo(name);
      const Report report = pipeline::register_clouds(demo.source, demo.target, unproved()).report;
      if (name == "twins") {
        QCOMPARE(report.assessment.verdict, Verdict::ambiguous);
        CHECK_NEAR(to_degrees(angle_between(report.assessment.rival->pose.rotation,
                                            report.final_pose.rotation)),
                   180.0, 2.0);
      } else {
        QCOMPARE(report.assessment.verdict, Verdict::clear);
        CHECK_NEAR(error_of(report.final_pose, demo.truth, *demo.source), 0.0, 2e-3);
      }
    }
    CHECK_CONTAINS(message_of<UsageError>([] { synthetic::make_demo("attic"); }), "Choose room");
  }

  void a_bare_corridor_is_not_clear_though_its_scans_match() {
    synthetic::Scenery scene;
    scene.box({0, 0, -0.1}, {200, 4, 0.1}, {});
    scene.box({0, 1.5, 0}, {200, 0.1, 3}, {});
    scene.box({0, -1.0, 0}, {200, 0.1, 1}, {});
    synthetic::Scanner scanner{
        .position = {0, 0, 1.5}, .columns = 300, .rows = 120, .range = 5.0, .noise = 0.003};
    const auto target = std::make_shared<const Cloud>(synthetic::scan_scene(scene, scanner));
    scanner.position.x() = 2.0;
    scanner.seed = 2;
    const auto source = std::make_shared<const Cloud>(synthetic::scan_scene(scene, scanner));
    const Assessment assessment =
        pipeline::register_clouds(source, target, unproved()).report.assessment;
    QVERIFY2(assessment.verdict != Verdict::clear, assessment.reason.c_str());
  }

  void survey_coordinates_and_other_units_give_the_same_inliers_and_proof() {
    for (const Pose& change :
         {Pose{.translation = {4.5e5, 5.4e6, 300.0}}, Pose{.scale = 1e3}, Pose{.scale = 1e-3}}) {
      const auto source = moved_cloud(*room_.source, change);
      const Report report =
          pipeline::register_clouds(source, moved_cloud(*room_.target, change), unhurried()).report;
      QCOMPARE(report.support.inliers, first_.report.support.inliers);
      QCOMPARE(report.solution.status, Status::optimal);
      CHECK_NEAR(report.support.score, first_.report.support.score, 1e-3);
      CHECK_NEAR(error_of(report.final_pose, change * first_.report.final_pose * change.inverse(),
                          *source),
                 0.0, 1e-6);
    }
  }

  void mixed_units_get_a_hint_and_a_similarity_solves_them() {
    const Pose to_millimetres{.scale = 1000.0};
    const auto source = moved_cloud(*room_.source, to_millimetres);
    CHECK_CONTAINS(message_of<NoPoseError>(
                       [&] { pipeline::register_clouds(source, room_.target, unproved()); }),
                   "source may be in millimetres");
    const Report report =
        pipeline::register_clouds(source, room_.target,
                                  unhurried({.solver = "ransac", .motion = Motion::similarity}))
            .report;
    CHECK_NEAR(error_of(report.final_pose, room_.truth * to_millimetres.inverse(), *source), 0.0,
               2e-3);
  }

  void a_scan_registers_to_a_mesh_of_a_few_faces() {
    const auto mesh = std::make_shared<const Cloud>(Cloud{
        .points = {{0, 0, 0}, {4, 0, 0.5}, {5, 3, 0}, {0.5, 2, 0.2}, {1.5, 1, 2}, {3.8, 1.6, 1.1}},
        .triangles = {{0, 1, 4}, {1, 5, 4}, {1, 2, 5}, {2, 3, 5}, {3, 4, 5}, {3, 0, 4}}});
    const Pose truth{.rotation = Random(1).rotation(), .translation = {1.0, 2.0, 3.0}};
    const Report report =
        pipeline::register_clouds(mesh, moved_cloud(*mesh, truth), unproved()).report;
    CHECK_NEAR(error_of(report.final_pose, truth, *mesh), 0.0, 1e-3);
  }

  void a_change_redoes_only_its_stages_and_gives_the_same_numbers() {
    const Settings changed = unproved({.threshold = 0.7 * first_.report.threshold});
    std::vector<std::string> stages;
    const Report reused = pipeline::register_clouds(room_.source, room_.target, changed,
                                                    RunControl(stages_into(stages)), first_.stages)
                              .report;
    QVERIFY(reused.pairs == first_.report.pairs);
    QVERIFY(std::ranges::count(stages, "matching") == 0 &&
            std::ranges::count(stages, "thinning") == 0);
    QVERIFY(
        same_result(reused, pipeline::register_clouds(room_.source, room_.target, changed).report));

    const Report coarser = pipeline::register_clouds(room_.source, room_.target,
                                                     unproved({.voxel = 0.12}), {}, first_.stages)
                               .report;
    QCOMPARE(coarser.voxel.value(), 0.12);
    const Report swapped =
        pipeline::register_clouds(room_.target, room_.source, unproved(), {}, first_.stages).report;
    CHECK_NEAR(error_of(swapped.final_pose, room_.truth.inverse(), *room_.target), 0.0, 5e-4);
  }

  void one_thread_and_the_reported_voxel_repeat_the_run() {
    const Settings settings = unhurried({.voxel = first_.report.voxel, .threads = 1});
    QVERIFY(same_result(pipeline::register_clouds(room_.source, room_.target, settings).report,
                        first_.report));
  }

  void its_pairs_alone_give_the_same_pose_and_search() const {
    const Report& whole = first_.report;
    const Report alone =
        pipeline::solve_pairs(whole.pairs, unhurried({.threshold = whole.threshold}));
    QVERIFY(alone.solution.pose.matrix() == whole.solution.pose.matrix());
    QCOMPARE(figure_of(alone.solution, "cells"), figure_of(whole.solution, "cells"));
  }

  void edited_pairs_are_solved_as_they_are() {
    const PairList& inliers = first_.report.support.inliers;
    PairList picked;
    for (std::size_t at = 0; at < inliers.size(); at += inliers.size() / 5) {
      picked.push_back(inliers[at]);
    }
    const auto pairs = std::make_shared<const Correspondences>(first_.report.pairs->subset(picked));
    const Report report = pipeline::register_with_pairs(room_.source, room_.target, pairs,
                                                        unhurried(), {}, first_.stages)
                              .report;
    QVERIFY(report.pairs == pairs);
    QCOMPARE(report.assessment.verdict, Verdict::clear);
    CHECK_NEAR(error_of(report.final_pose, room_.truth, *room_.source), 0.0, 5e-4);
  }

  void an_exact_copy_has_no_misfit_however_few_its_points() {
    Random random(1);
    Cloud few;
    while (few.size() < 11) {
      few.points.push_back(random.in_ball(2.0));
    }
    const auto target = moved_cloud(few, {.rotation = random.rotation()});
    const auto pairs = std::make_shared<const Correspondences>(
        Correspondences{.source = few.points, .target = target->points});
    const Report report =
        pipeline::register_with_pairs(moved_cloud(few, {}), target, pairs,
                                      unhurried({.voxel = 1.2, .threshold = 0.05}))
            .report;
    QVERIFY(report.overlap > 0.5);
    CHECK_NEAR(report.rms, 0.0, 1e-12);
  }

  void the_scans_reject_pairs_that_agree_on_a_wrong_pose() {
    const Pose wrong = Pose{.rotation = rotation_from_vector({0.0, 0.0, 0.6})} * room_.truth;
    auto pairs = std::make_shared<Correspondences>();
    for (const Vector3& point : std::span(first_.report.pairs->source).first(200)) {
      pairs->add(point, wrong(point));
    }
    const Settings settings = unproved({.threshold = first_.report.threshold});
    QCOMPARE(pipeline::solve_pairs(pairs, settings).assessment.verdict, Verdict::clear);
    const Report report = pipeline::register_with_pairs(room_.source, room_.target, pairs, settings,
                                                        {}, first_.stages)
                              .report;
    QVERIFY(report.assessment.verdict != Verdict::clear);
    CHECK_CONTAINS(report.assessment.reason.c_str(), "different pose better");
  }

  void settings_reach_the_result() const {
    const auto run = [&](const Settings& settings) {
      return pipeline::register_clouds(room_.source, room_.target, settings, {}, first_.stages)
          .report;
    };
    const Report unrefined = run(unproved({.refine = false}));
    QVERIFY(!unrefined.refined && unrefined.overlap > 0.4);
    QVERIFY(unrefined.final_pose.matrix() == unrefined.solution.pose.matrix());
    const Report upright = run(unproved({.motion = Motion::axis}));
    CHECK_NEAR(upright.final_pose.rotation(2, 2), 1.0, 1e-14);
    QCOMPARE(upright.assessment.verdict, Verdict::clear);
    QVERIFY(run(unproved({.motion = Motion::translation})).assessment.verdict != Verdict::clear);
    QVERIFY(run(unhurried({.solver = "least-squares"})).assessment.verdict != Verdict::clear);
  }

  void stop_returns_the_best_pose_once_there_is_one() {
    for (const std::string stage : {"thinning", "matching"}) {
      QVERIFY_THROWS_EXCEPTION(Cancelled, room_stopped_in(stage));
    }
    for (const std::string stage : {"checking", "compatibility", "branch and bound", "refining"}) {
      const Report report = room_stopped_in(stage);
      QCOMPARE(report.solution.status, stage == "refining" ? Status::optimal : Status::stopped);
      QCOMPARE(report.assessment.verdict,
               stage == "checking" ? Verdict::ambiguous : Verdict::clear);
      const double size = bounding_box(room_.source->points).diagonal().norm();
      QVERIFY(size * error_of(report.final_pose, room_.truth, *room_.source) < report.threshold);
      QCOMPARE(report.solution.certificate.value().value, report.support.cost);
      QVERIFY(report.solution.certificate->bound <= first_.report.support.cost);
      const double gap = report.support.cost - report.solution.certificate->bound;
      CHECK_NEAR(figure_of(report.solution, "gap"), gap / std::pow(report.threshold, 2), 1e-9);
      QVERIFY(report.rms > 0.0 && report.rms < report.threshold);
    }
  }

  void a_spent_time_limit_still_gives_the_pose_and_its_verdict() {
    const Report report =
        pipeline::register_clouds(room_.source, room_.target, {.time_limit = 1e-9}).report;
    QCOMPARE(report.solution.status, Status::stopped);
    QCOMPARE(report.assessment.verdict, Verdict::clear);
    CHECK_NEAR(error_of(report.final_pose, room_.truth, *room_.source), 0.0, 5e-4);
  }

  void matching_reports_progress_that_only_rises() const {
    Snapshot snapshot;
    std::vector<double> fractions;
    const Observer observer = [&](const Event& event) {
      snapshot.apply(event);
      if (snapshot.stage == "matching" && std::holds_alternative<FractionEvent>(event)) {
        fractions.push_back(snapshot.stage_done.value());
      }
    };
    pipeline::register_clouds(room_.source, room_.target, unproved(), RunControl(observer));
    QVERIFY(fractions.size() > 5 && std::ranges::is_sorted(fractions) && fractions.back() == 1.0);
  }
};

const bool clouds_registered = registered<CloudsTest>();

}  // namespace certalign::test

#include "clouds_test.moc"
