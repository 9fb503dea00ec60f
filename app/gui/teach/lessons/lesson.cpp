#include "app/gui/teach/lessons/lesson.hpp"

#include <algorithm>

#include "engine/teach/generated_problem.hpp"

namespace certalign::gui {

Work LessonProblem::make_work() const {
  if (demo.empty() && has_object) {
    const teach::GeneratedProblem generated = teach::make_generated_problem(options);
    Work work = work_of_problem(generated.problem);
    work.source.drawn = generated.source;
    work.target.drawn = generated.target;
    return work;
  }
  return demo.empty() ? work_of_problem(synthetic::generate_problem(options)) : work_of_demo(demo);
}

Settings LessonSetup::applied_to(Settings base) const {
  base.time_limit = 600.0;  // A slow computer must not change what a lesson shows.
  base.overrule = false;    // A lesson is about the solver's own pose.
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

}  // namespace certalign::gui
