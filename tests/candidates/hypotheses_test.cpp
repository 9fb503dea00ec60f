#include "engine/candidates/hypotheses.hpp"

#include <stop_token>

#include "engine/base/errors.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class HypothesesTest : public QObject {
  Q_OBJECT

  static std::vector<Vector3> patch(Random& random) {
    std::vector<Vector3> points = hills(random, 30'000);
    std::erase_if(points, [](const Vector3& point) { return point.x() < -5.0 || point.y() > 6.0; });
    return points;
  }

  static Pose pose_within(const MotionModel& model, Random& random) {
    Pose pose{.rotation = model.motion == Motion::axis
                              ? rotation_from_vector(random.uniform(1.0, 5.0) * model.axis)
                              : random.rotation(),
              .translation = random.in_ball(50.0)};
    pose.rotation = model.rotates() ? pose.rotation : Matrix3::Identity();
    pose.translation *= model.translates() ? 1.0 : 0.0;
    return pose;
  }

 private slots:
  void votes_find_the_pose_and_every_candidate_obeys_the_motion() {
    for (const std::uint64_t seed : seeds(4)) {
      Random random(seed);
      const MotionModel model{.motion = all_motions[seed % 4], .axis = random.direction()};
      const Pose truth = pose_within(model, random);
      const std::vector<Vector3> source = patch(random);
      candidates::Hypotheses hypotheses(
          surfaces_at(0.5, source, moved(hills(random, 30'000), truth)), model);
      hypotheses.add_votes(candidates::Effort::full, {});
      QVERIFY2(worst_error(hypotheses.ranked().at(0).pose, truth, source) < 0.1, at_seed(seed));
      hypotheses.add_random_starts({});
      for (const Candidate& candidate : hypotheses.ranked()) {
        const auto& [rotation, translation, scale] = candidate.pose;
        CHECK_NEAR(scale, 1.0, 1e-12);
        QVERIFY2(model.translates() || translation.norm() < 1e-9, at_seed(seed));
        QVERIFY2(model.rotates() || rotation.isIdentity(1e-9), at_seed(seed));
        QVERIFY2(model.motion != Motion::axis || (rotation * model.axis).isApprox(model.axis, 1e-9),
                 at_seed(seed));
      }
    }
  }

  void random_starts_lay_strokes_on_a_surface_whichever_is_the_source() {
    Random random(seeds(1).front());
    const Pose truth = pose_within({}, random);
    const std::vector<Vector3> probe = strokes(random, 0.01);
    const std::vector<Vector3> part = moved(hills(random, 40'000), truth);
    for (const bool swapped : {false, true}) {
      candidates::Hypotheses hypotheses(
          swapped ? surfaces_at(0.5, part, probe) : surfaces_at(0.5, probe, part), {});
      hypotheses.add_random_starts({});
      const Pose found = hypotheses.ranked().at(0).pose;
      CHECK_NEAR(worst_error(swapped ? found.inverse() : found, truth, probe), 0.0, 0.15);
    }
  }

  void threads_change_no_candidate() {
    Random random(1);
    const auto surfaces = surfaces_at(0.5, patch(random), hills(random, 30'000));
    const auto found_on = [&](int threads) {
      candidates::Hypotheses hypotheses(surfaces, {});
      with_threads(threads, [&] {
        hypotheses.add_votes(candidates::Effort::full, {});
        hypotheses.add_random_starts({});
      });
      return hypotheses.ranked();
    };
    const std::vector<Candidate> alone = found_on(1);
    QVERIFY(alone.size() > 3);
    QVERIFY(std::ranges::equal(alone, found_on(3), {}, &Candidate::pose, &Candidate::pose));
  }

  void stop_and_a_spent_time_limit_end_each_source() {
    Random random(1);
    candidates::Hypotheses hypotheses(surfaces_at(0.5, patch(random), hills(random, 30'000)), {});
    const RunControl spent = RunControl().with_time_limit(-1.0);
    hypotheses.add_votes(candidates::Effort::full, spent);
    hypotheses.add_random_starts(spent);
    QVERIFY(hypotheses.ranked().empty());
    std::stop_source stop;
    stop.request_stop();
    const RunControl stopped({}, stop.get_token());
    QVERIFY_THROWS_EXCEPTION(Cancelled, hypotheses.add_votes(candidates::Effort::quick, stopped));
    QVERIFY_THROWS_EXCEPTION(Cancelled, hypotheses.add_random_starts(stopped));
  }
};

const bool hypotheses_registered = registered<HypothesesTest>();

}  // namespace certalign::test

#include "hypotheses_test.moc"
