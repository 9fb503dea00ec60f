#include "engine/surveying/pose_graph/pose_graph.hpp"

#include <Eigen/Geometry>
#include <numbers>

#include "engine/geometry/random.hpp"
#include "engine/surveying/pose_graph/relaxation.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class PoseGraphTest : public QObject {
  Q_OBJECT

  using PoseGraph = surveying::PoseGraph;
  using Poses = std::vector<Pose>;

  static Pose random_pose(const MotionModel& model, double turn, double shift, Random& random) {
    const Vector3 axis = model.motion == Motion::axis ? model.axis : random.direction();
    return {rotation_from_vector(random.uniform(-turn, turn) * axis),
            shift * random.normal_vector()};
  }

  /// A ring with chords. Each link is wrong by up to `noise` radians, and ten times that in voxels.
  static std::pair<PoseGraph, Poses> random_pose_graph(std::size_t scans, std::size_t chords,
                                                       double noise, const MotionModel& model,
                                                       Random& random) {
    PoseGraph pose_graph{.model = model};
    Poses truths;
    for (std::size_t scan = 0; scan < scans; ++scan) {
      truths.push_back(random_pose(model, std::numbers::pi, 10.0, random));
      pose_graph.centres.push_back(random.normal_vector());
    }
    for (std::size_t link = 0; link < scans + chords; ++link) {
      const std::size_t source = link % scans;
      const std::size_t target = (source + 1 + link / scans) % scans;
      std::vector<Vector3> overlap(8);
      std::ranges::generate(overlap, [&] { return random.in_ball(20.0); });
      pose_graph.edges.push_back({source, target,
                                  truths[target].inverse() * truths[source] *
                                      random_pose(model, noise, 10.0 * noise, random),
                                  surveying::ties_of(overlap, 1.0)});
    }
    return {pose_graph, truths};
  }

  // These three share no code with the solver or the certificate.

  static double plain_cost(const PoseGraph& pose_graph, const Poses& poses) {
    double cost = 0.0;
    for (const surveying::Edge& edge : pose_graph.edges) {
      for (const Vector3& tie : edge.ties) {
        cost += (poses[edge.source](tie) - poses[edge.target](edge.pose(tie))).squaredNorm() / 6.0;
      }
    }
    return cost;
  }

  /// The best pose of one scan while the others stay, in closed form.
  static Pose best_alone(const PoseGraph& pose_graph, const Poses& poses, std::size_t scan) {
    std::vector<Vector3> from;
    std::vector<Vector3> to;
    for (const surveying::Edge& edge : pose_graph.edges) {
      for (const Vector3& tie : edge.ties) {
        if (edge.source == scan || edge.target == scan) {
          from.push_back(edge.source == scan ? tie : edge.pose(tie));
          to.push_back(edge.source == scan ? poses[edge.target](edge.pose(tie))
                                           : poses[edge.source](tie));
        }
      }
    }
    const Vector3 from_middle = centroid(from);
    const Vector3 to_middle = centroid(to);
    Matrix3 products = Matrix3::Zero();
    double sine = 0.0;
    double cosine = 0.0;
    const Vector3& axis = pose_graph.model.axis;
    for (std::size_t at = 0; at < from.size(); ++at) {
      const Vector3 one = from[at] - from_middle;
      const Vector3 other = to[at] - to_middle;
      products += other * one.transpose();
      sine += axis.dot(one.cross(other));
      cosine += one.dot(other) - one.dot(axis) * other.dot(axis);
    }
    const Matrix3 rotation = pose_graph.model.motion == Motion::axis
                                 ? rotation_from_vector(std::atan2(sine, cosine) * axis)
                                 : nearest_rotation(products);
    return {rotation, to_middle - rotation * from_middle};
  }

  static double best_of_random_starts(const PoseGraph& pose_graph, Random& random) {
    double best = std::numeric_limits<double>::infinity();
    for (int start = 0; start < 8; ++start) {
      Poses poses(pose_graph.centres.size());
      std::ranges::generate(
          poses, [&] { return random_pose(pose_graph.model, std::numbers::pi, 10.0, random); });
      for (std::size_t turn = 0; turn < 150 * poses.size(); ++turn) {
        poses[turn % poses.size()] = best_alone(pose_graph, poses, turn % poses.size());
      }
      best = std::min(best, plain_cost(pose_graph, poses));
    }
    return best;
  }

  static MotionModel model_for(std::uint64_t seed, Random& random) {
    return {seed % 2 == 0 ? Motion::rigid : Motion::axis, random.direction()};
  }

  static std::vector<surveying::Link> used_links(
      std::initializer_list<std::array<std::size_t, 2>> ends) {
    std::vector<surveying::Link> links;
    for (const auto& [source, target] : ends) {
      links.push_back({.source = source,
                       .target = target,
                       .used = true,
                       .ties = surveying::ties_of(std::array{Vector3(0.0, 0.0, 0.0)}, 1.0)});
    }
    return links;
  }

 private slots:
  void no_independent_search_gets_below_the_bound() {
    std::array<int, 2> outcomes{};
    for (const std::uint64_t seed : seeds(40)) {
      Random random(seed);
      const double noise = std::array{0.003, 0.05, 0.5, 3.0}.at(seed / 2 % 4);
      const auto [pose_graph, truths] = random_pose_graph(4 + random.index(3), random.index(4),
                                                          noise, model_for(seed, random), random);
      const double best = best_of_random_starts(pose_graph, random);
      // The bound must hold at any poses, and not only at a minimum.
      for (const Poses& poses : {truths, surveying::least_squares_poses(pose_graph, truths)}) {
        const auto [status, proof] = surveying::prove(pose_graph, poses);
        QVERIFY2(std::abs(proof.value - plain_cost(pose_graph, poses)) <= 1e-9 * proof.value,
                 at_seed(seed));
        QVERIFY2(proof.bound <= std::min(best, proof.value), at_seed(seed));
        QVERIFY2(status != Status::optimal || proof.value <= 1.0001 * best + 1e-5, at_seed(seed));
        QVERIFY2((status == Status::optimal) == (poses != truths) || noise > 0.1, at_seed(seed));
        ++outcomes.at(status == Status::optimal ? 1 : 0);
      }
    }
    QVERIFY(outcomes[0] > 0 && outcomes[1] > 0);
  }

  void a_local_minimum_is_not_certified() {
    for (const Motion motion : {Motion::rigid, Motion::axis}) {
      // Twelve scans that agree exactly, wound once round the ring.
      PoseGraph ring{.centres = std::vector(12, Vector3(0.0, 0.0, 0.0)), .model = {motion}};
      Poses wound;
      for (std::size_t scan = 0; scan < 12; ++scan) {
        ring.edges.push_back({scan, (scan + 1) % 12, {}, surveying::ties_of(ring.centres, 10.0)});
        wound.push_back(
            {rotation_from_vector({0.0, 0.0, to_radians(30.0) * static_cast<double>(scan)})});
      }
      const auto [status, proof] =
          surveying::prove(ring, surveying::least_squares_poses(ring, wound));
      QVERIFY(proof.value > 100.0 && proof.bound <= 0.0 && status == Status::unproven);
      QVERIFY(surveying::prove(ring, Poses(12)).status == Status::optimal);
    }
  }

  void a_large_pose_graph_is_certified_at_survey_coordinates_in_any_unit() {
    for (const std::uint64_t seed : seeds(4)) {
      Random random(seed);
      auto [pose_graph, poses] =
          random_pose_graph(100, 150, 0.002, model_for(seed, random), random);
      const double cost = pose_graph.cost_of(surveying::least_squares_poses(pose_graph, poses));
      pose_graph.voxel = seed % 4 < 2 ? 0.1 : 100.0;
      const Pose far{.translation = pose_graph.voxel * Vector3(4e6, 5e7, 3e3),
                     .scale = pose_graph.voxel};
      const auto carried = [&](const Pose& pose) {
        return Pose{pose.rotation, (far * pose * far.inverse()).translation};
      };
      std::ranges::transform(poses, poses.begin(), carried);
      std::ranges::transform(pose_graph.centres, pose_graph.centres.begin(), far);
      for (surveying::Edge& edge : pose_graph.edges) {
        edge.pose = carried(edge.pose);
        std::ranges::transform(edge.ties, edge.ties.begin(), far);
      }
      const auto [status, proof] =
          surveying::prove(pose_graph, surveying::least_squares_poses(pose_graph, poses));
      QVERIFY2(status == Status::optimal, at_seed(seed));
      CHECK_NEAR(proof.bound / (cost * pose_graph.voxel * pose_graph.voxel), 1.0, 1e-3);
    }
  }

  void a_stray_link_is_left_out_unless_it_is_fixed() {
    for (const std::uint64_t seed : seeds(6)) {
      Random random(seed);
      auto [pose_graph, truths] = random_pose_graph(8, 16, 0.002, model_for(seed, random), random);
      const std::size_t stray = random.index(pose_graph.edges.size());
      pose_graph.edges[stray].pose.translation += 6.0 * random.direction();
      const Poses bent = surveying::least_squares_poses(pose_graph, truths);
      const std::vector<bool> strays = surveying::stray_edges(pose_graph, bent);
      QVERIFY2(strays[stray] && std::ranges::count(strays, true) == 1, at_seed(seed));
      pose_graph.edges[stray].is_fixed = true;
      QVERIFY2(!surveying::stray_edges(pose_graph, bent)[stray], at_seed(seed));
    }
  }

  void a_loop_has_its_misclosure_and_a_tail_hangs() {
    std::vector<surveying::Link> links =
        used_links({{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {5, 6}});
    links[0].pose.translation = {1.0, 0.0, 0.0};
    links[1].pose.translation = {-1.0, 0.25, 0.0};
    const std::vector<surveying::Loop> loops = surveying::loops_of(links, 8);
    QVERIFY(loops.size() == 1 && loops[0].scans.size() == 3 && loops[0].closes);
    CHECK_NEAR(loops[0].misclosure, 0.25, 1e-12);
    QCOMPARE(surveying::hanging_scans(links, 8),
             (std::vector{false, false, false, true, true, true, true, false}));
  }
};

const bool pose_graph_registered = registered<PoseGraphTest>();

}  // namespace certalign::test

#include "pose_graph_test.moc"
