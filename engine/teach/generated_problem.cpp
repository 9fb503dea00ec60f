#include "engine/teach/generated_problem.hpp"

#include <algorithm>

#include "engine/geometry/random.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::teach {

GeneratedProblem make_generated_problem(const synthetic::ProblemOptions& options) {
  constexpr std::size_t cloud_points = 40'000;
  GeneratedProblem made{.problem = synthetic::generate_problem(options)};
  Random random(options.seed + 1);
  const auto on_object = [&](const Pose& pose) {
    return pose(options.size * synthetic::draw_from_shape(options.shape, random));
  };
  synthetic::Problem& problem = made.problem;
  const bool moves_wrong_pairs = options.clutter == synthetic::Clutter::box && !problem.twin;
  for (PairIndex pair = 0; moves_wrong_pairs && pair < problem.pairs.size(); ++pair) {
    if (!std::ranges::binary_search(problem.inliers, pair)) {
      // A match that lands next to the right place would not be wrong.
      const Vector3 right = problem.truth(problem.pairs.source[pair]);
      const double near =
          std::min(1.5 * problem.threshold, 0.3 * options.size * problem.truth.scale);
      do {
        problem.pairs.target[pair] = on_object(problem.truth);
      } while ((problem.pairs.target[pair] - right).norm() < near);
    }
  }
  const auto cloud_at = [&](const Pose& pose) {
    auto cloud = std::make_shared<Cloud>();
    cloud->points.resize(cloud_points);
    std::ranges::generate(cloud->points, [&] { return on_object(pose); });
    return cloud;
  };
  made.source = cloud_at({});
  made.target = cloud_at(problem.truth);
  return made;
}

}  // namespace certalign::teach
