#pragma once

#include <memory>

#include "engine/geometry/cloud.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::teach {

/// A generated problem, with the object that its points lie on. The clouds are only to be seen.
struct GeneratedProblem {
  synthetic::Problem problem;
  std::shared_ptr<const Cloud> source;
  std::shared_ptr<const Cloud> target;
};

/// With Clutter::box the wrong pairs end on the object too, as mistaken matches do.
GeneratedProblem make_generated_problem(const synthetic::ProblemOptions& options);

}  // namespace certalign::teach
