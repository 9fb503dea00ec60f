#include "app/gui/teaching/lesson.hpp"

#include <algorithm>

namespace certalign {

Work LessonProblem::make_work() const {
  if (!demo.empty()) {
    return work_of_demo(demo);
  }
  const Problem problem = generate_problem(options);
  Work work{.pairs = std::make_shared<Correspondences>(problem.pairs),
            .settings = {.motion = problem.model.motion,
                         .axis = problem.model.axis,
                         .threshold = problem.threshold},
            .truth = problem.truth};
  work.set_true_inliers(problem.inliers);
  return work;
}

Settings LessonSetup::applied_to(Settings base) const {
  base.time_limit = 600.0;  // A slow computer must not change what a lesson shows.
  for (const auto& [name, value] : settings) {
    if (name == "solver") {
      base.solver = value;
      base.solver_parameters = {};
    } else if (std::ranges::find(common_parameters(), name, &Parameter::name) !=
               common_parameters().end()) {
      set_setting(base, name, value);
    } else {
      base.solver_parameters.texts[name] = value;
    }
  }
  return base;
}

}  // namespace certalign
