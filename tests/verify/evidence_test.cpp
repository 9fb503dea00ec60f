#include "engine/verify/evidence.hpp"

#include "engine/synthetic/scene.hpp"
#include "engine/verify/model.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class EvidenceTest : public QObject {
  Q_OBJECT

  static std::vector<Vector3> extruded(Random& random, double noise) {
    std::vector<Vector3> points = hills(random, 40'000);
    for (Vector3& point : points) {
      point.z() =
          2.0 * std::sin(0.4 * point.x() + 0.02 * point.x() * point.x()) + noise * random.normal();
    }
    return points;
  }

  /// Two scans of a corner with a cupboard in it, which the second may have at the other wall.
  static std::shared_ptr<const surface::SurfacePair> corners(bool differ, const Pose& frame = {}) {
    const auto scan = [&](const Vector3& cupboard, std::uint64_t seed) {
      synthetic::Scenery scene;
      scene.box({0, 0, -1.6}, {12, 12, 0.1}, {});
      scene.box({3, 0, -1.5}, {0.1, 12, 3}, {});
      scene.box({0, 3, -1.5}, {12, 0.1, 3}, {});
      scene.column(cupboard, 0.35, 1.2, {});
      scene.ball(cupboard + Vector3(0, 0, 1.4), Vector3::Constant(0.3), {});
      return moved_cloud(synthetic::scan_scene(scene, {.heading = 45.0,
                                                       .sweep = 100.0,
                                                       .lowest = -45.0,
                                                       .highest = 20.0,
                                                       .columns = 250,
                                                       .rows = 160,
                                                       .noise = 0.003,
                                                       .seed = seed}),
                         frame);
    };
    return surface::surfaces_of(
        surface::prepare_scans(scan({2.2, 0.8, -1.5}, 1),
                               scan(differ ? Vector3(0.8, 2.2, -1.5) : Vector3(2.2, 0.8, -1.5), 2),
                               0.06 * frame.scale, 1.0));
  }

 private slots:
  void it_tells_coinciding_from_crossing_and_from_lying_apart() {
    Random random(2);
    std::vector<Vector3> half = hills(random, 40'000);
    std::erase_if(half, [](const Vector3& point) { return point.y() > 0.0; });
    const auto surfaces = surfaces_at(0.5, hills(random, 40'000), half);
    const auto under = [&](const Vector3& shift) {
      return verify::verified(*surfaces, {.translation = shift}).evidence;
    };
    const Evidence right = under(Vector3::Zero());
    QVERIFY(right.agreement > 0.99 && right.coinciding > 0.95 && right.near_misses < 0.01);
    QVERIFY(right.constraint_strength > 0.02 && !right.is_degenerate);
    const Evidence lifted = under({0.0, 0.0, 0.8});
    QCOMPARE_LT(lifted.coinciding, 0.01);
    QCOMPARE_GT(lifted.near_misses, 0.9);
    QCOMPARE_LT(under({5.0, 3.0, 0.0}).score, 0.05 * right.score);
    QCOMPARE(under({0.0, 0.0, 99.0}).score, 0.0);
  }

  void noise_does_not_hold_what_shape_leaves_free() {
    for (const std::uint64_t seed : seeds(3)) {
      Random random(seed);
      const auto surfaces = surfaces_at(0.5, extruded(random, 0.2), extruded(random, 0.2));
      const auto [evidence, counts, weakest] = verify::verified(*surfaces, {});
      QVERIFY2(evidence.constraint_strength < 0.001 && evidence.is_degenerate,
               at_seed(seed, std::to_string(evidence.constraint_strength)));
      QVERIFY2(std::abs(weakest(Vector3::Zero()).normalized().y()) > 0.99, at_seed(seed));
    }
  }

  void the_furniture_tells_one_corner_of_a_room_from_another() {
    const Evidence right = verify::verified(*corners(false), {}).evidence;
    const Evidence wrong = verify::verified(*corners(true), {}).evidence;
    QCOMPARE_GT(wrong.coinciding, 0.7);
    QCOMPARE_GT(right.detail_overlap, 2.0 * wrong.detail_overlap);
    QCOMPARE_GT(wrong.deep_violations, 10.0 * right.deep_violations);
    QVERIFY(verify::log_odds_of(right) > 3.0 && verify::log_odds_of(wrong) < 0.0);
  }

  void no_measure_depends_much_on_the_axes_or_the_unit() {
    const double plain = verify::log_odds_of(verify::verified(*corners(false), {}).evidence);
    for (const std::uint64_t seed : seeds(2)) {
      Random random(seed);
      const Pose frame{random.rotation(), random.in_ball(1e6), 1000.0};
      const Evidence moved = verify::verified(*corners(false, frame), {}).evidence;
      QVERIFY2(std::abs(verify::log_odds_of(moved) - plain) < 1.5, at_seed(seed));
    }
  }

  void the_tolerance_follows_the_misfit() {
    Random random(1);
    const auto surfaces = surfaces_at(0.5, hills(random, 40'000), hills(random, 40'000));
    QCOMPARE(verify::tolerance_under(*surfaces, {}), 0.25);
    QCOMPARE(verify::tolerance_under(*surfaces, {.translation = {0.0, 0.0, 0.25}}), 0.7);
  }

  void each_point_gets_the_fit_of_its_own_place() {
    Random random(1);
    std::vector<Vector3> source = hills(random, 30'000);
    for (Vector3& point : source) {
      point.z() += point.x() > 5.0 ? 0.9 : (point.x() < -5.0 ? 9.0 : 0.0);
    }
    const std::vector<PointFit> fits =
        verify::fits_under(shared_cloud(source), shared_cloud(hills(random, 30'000)), {}, 0.5, 0.5)
            .source;
    for (const auto& [x, fit] :
         {std::pair(-10.0, PointFit::apart), std::pair(0.0, PointFit::coinciding),
          std::pair(10.0, PointFit::near_miss)}) {
      int near = 0;
      int alike = 0;
      for (std::size_t at = 0; at < source.size(); ++at) {
        if (std::abs(source[at].x() - x) < 2.0) {
          ++near;
          alike += fits[at] == fit ? 1 : 0;
        }
      }
      QVERIFY2(10 * alike > 9 * near, qPrintable(QString::number(x)));
    }
  }
};

const bool evidence_registered = registered<EvidenceTest>();

}  // namespace certalign::test

#include "evidence_test.moc"
