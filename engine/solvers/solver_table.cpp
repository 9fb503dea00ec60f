#include "engine/solvers/solver_table.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/base/lookup.hpp"
#include "engine/base/text.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

bool can_do(const Solver& solver, Motion motion) {
  return std::ranges::find(solver.motions, motion) != solver.motions.end();
}

void check_solver_parameter(const Solver& solver, const std::string& name,
                            const std::string& text) {
  const auto parameter = std::ranges::find(solver.parameters, name, &Parameter::name);
  if (parameter != solver.parameters.end()) {
    parameter->check(text);
    return;
  }
  std::vector<std::string> names(solver.parameters.size());
  std::ranges::transform(solver.parameters, names.begin(), &Parameter::name);
  throw UsageError("The solver " + solver.id + " has no parameter '" + name + "'. It has " +
                   (names.empty() ? "none" : listed(names, "and")) + ".");
}

}  // namespace

std::span<const Solver> solver_table() {
  static const std::vector<Solver> table = [] {
    std::vector<Solver> all{
        certified_solver(), optipose_solver(), teaser_solver(),        fracgm_solver(),
        iron_solver(),      dual_solver(),     least_squares_solver(), ransac_solver(),
        gnc_tls_solver(),   gnc_gm_solver(),   fgr_solver(),
    };
    if (pcl_methods::is_built_in()) {
      all.push_back(pcl_ransac_solver());
    }
    return all;
  }();
  return table;
}

const Solver& solver_named(std::string_view id) {
  return entry_named(solver_table(), &Solver::id, id, "solver");
}

std::optional<std::string> why_not(const Solver& solver, Motion motion) {
  if (can_do(solver, motion)) {
    return std::nullopt;
  }
  std::vector<std::string> able;
  for (const Solver& other : solver_table()) {
    if (can_do(other, motion)) {
      able.push_back(other.id);
    }
  }
  return "The solver " + solver.id + " cannot do the motion '" + std::string(name_of(motion)) +
         "'. Use " + listed(able, "or") + ".";
}

void check_settings(const Settings& settings) {
  check_common_settings(settings);
  const Solver& solver = solver_named(settings.solver);
  if (const std::optional<std::string> reason = why_not(solver, settings.motion)) {
    throw UsageError(*reason);
  }
  if (settings.refine && settings.refiner != Refiner::plane && settings.motion != Motion::rigid) {
    throw UsageError("The refiner " + setting_text(settings, "refiner") +
                     " needs the motion 'rigid'. Use the refiner plane.");
  }
  for (const auto& [name, text] : settings.solver_parameters.texts) {
    check_solver_parameter(solver, name, text);
  }
}

}  // namespace certalign::solvers
