#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/pipeline/cleaning.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/demos.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ChoicesTest : public QObject {
  Q_OBJECT

  const synthetic::Demo toy_ = synthetic::make_demo("object");
  /// Metres, and millimetres on a national grid.
  const std::array<Pose, 2> frames_{Pose(), Pose{.translation = {5e8, 5e9, 1e5}, .scale = 1000.0}};

  static std::shared_ptr<const Cloud> moved(std::vector<Vector3> points, const Pose& frame) {
    std::ranges::transform(points, points.begin(), frame);
    return std::make_shared<const Cloud>(Cloud{.points = std::move(points)});
  }

  /// In metres, at the worst of some points.
  double error_of(const Pose& pose, const Pose& frame) const {
    double worst = 0.0;
    for (const Vector3& point : sample_of(toy_.source->points, 100)) {
      worst = std::max(worst, (pose(frame(point)) - frame(toy_.truth(point))).norm() / frame.scale);
    }
    return worst;
  }

 private slots:
  void shot_matches_give_the_pose_in_any_frame() {
    for (const Pose& frame : frames_) {
      const Report report =
          pipeline::register_clouds(moved(toy_.source->points, frame),
                                    moved(toy_.target->points, frame),
                                    {.descriptor = Descriptor::shot, .time_limit = 1e6})
              .report;
      CHECK_CONTAINS(report.pairs_origin.c_str(), "SHOT");
      QCOMPARE(report.solution.status, Status::optimal);
      QCOMPARE_LT(error_of(report.solution.pose, frame), 0.005);
    }
  }

  void gicp_and_ndt_draw_a_rough_pose_in() {
    for (const Pose& frame : frames_) {
      const surface::ScanPair scans = surface::prepare_scans(
          moved(toy_.source->points, frame), moved(toy_.target->points, frame), std::nullopt, 1.0);
      const Pose rough =
          frame * Pose{.translation = {0.001, -0.001, 0.001}} * toy_.truth * frame.inverse();
      for (const Refiner refiner : {Refiner::gicp, Refiner::ndt}) {
        QCOMPARE_LT(error_of(pcl_methods::refined(scans, rough, refiner, 1.0, {}), frame),
                    0.4 * error_of(rough, frame));
      }
    }
  }

  void the_chosen_refiner_has_the_last_word() {
    const pipeline::Registration usual =
        pipeline::register_clouds(toy_.source, toy_.target, {.time_limit = 1e6});
    for (const Refiner refiner : {Refiner::gicp, Refiner::ndt}) {
      const Report report =
          pipeline::register_clouds(toy_.source, toy_.target,
                                    {.time_limit = 1e6, .refiner = refiner}, {}, usual.stages)
              .report;
      QVERIFY(report.final_pose != usual.report.final_pose && report.solution.notes.empty());
      QCOMPARE_LT(error_of(report.final_pose, {}), 0.001);
    }
    CHECK_CONTAINS(message_of<UsageError>([&] {
                     pipeline::register_clouds(toy_.source, toy_.target,
                                               {.motion = Motion::axis, .refiner = Refiner::ndt});
                   }),
                   "needs the motion 'rigid'");
  }

  void stop_is_heard() {
    const surface::ScanPair scans =
        surface::prepare_scans(toy_.source, toy_.target, std::nullopt, 1.0);
    std::stop_source stop;
    stop.request_stop();
    const RunControl control({}, stop.get_token());
    QVERIFY_THROWS_EXCEPTION(
        Cancelled, pcl_methods::shot_matches(scans.source.downsampled, scans.target.downsampled,
                                             8.0, control));
    for (const Refiner refiner : {Refiner::gicp, Refiner::ndt}) {
      QVERIFY_THROWS_EXCEPTION(Cancelled,
                               pcl_methods::refined(scans, toy_.truth, refiner, 1.0, control));
    }
  }

  void cleaning_takes_the_floor_and_the_strays_and_leaves_the_ball() {
    Random random(1);
    std::vector<Vector3> points;
    while (points.size() < 30'000) {
      points.emplace_back(random.uniform(-2.0, 2.0), random.uniform(-2.0, 2.0),
                          random.uniform(-0.002, 0.002));
    }
    while (points.size() < 40'000) {
      points.emplace_back(Vector3::UnitZ() + 0.6 * random.direction());
    }
    while (points.size() < 40'040) {
      points.emplace_back(3.0 * Vector3::UnitZ() + random.in_ball(1.0));
    }
    for (const Pose& frame : frames_) {
      const auto counts = [&](const pipeline::Cleaning& cleaning) {
        const std::vector<bool> kept = pipeline::points_kept(*moved(points, frame), cleaning);
        const auto among = [&kept](int from, int to) {
          return static_cast<int>(std::count(kept.begin() + from, kept.begin() + to, true));
        };
        return std::vector{among(0, 30'000), among(30'000, 40'000), among(40'000, 40'040)};
      };
      QCOMPARE(counts({.plane_reach = 0.5}), (std::vector{0, 10'000, 40}));
      QCOMPARE(counts({.outlier_limit = 2.0}), (std::vector{30'000, 10'000, 0}));
    }
  }

  void a_handful_of_points_harms_nothing() {
    const auto few = moved({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}}, {});
    const surface::ScanPair scans = surface::prepare_scans(few, few, 0.5, 1.0);
    QVERIFY(pcl_methods::shot_matches(scans.source.downsampled, scans.target.downsampled, 8.0, {})
                .empty());
    QVERIFY(pcl_methods::refined(scans, {}, Refiner::gicp, 1.0, {}) == Pose());
    QCOMPARE(pipeline::points_kept(*few, {2.0, 0.5}), std::vector<bool>(4, true));
  }
};

const bool choices_registered = registered<ChoicesTest>();

}  // namespace certalign::test

#include "choices_test.moc"
