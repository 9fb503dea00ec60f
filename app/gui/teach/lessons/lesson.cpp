#include "app/gui/teach/lessons/lesson.hpp"

#include <QRegularExpression>
#include <algorithm>
#include <map>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/teach/cell_bound.hpp"
#include "engine/teach/generated_problem.hpp"
#include "widgets/teaching/search/cell_facts.hpp"
#include "widgets/teaching/solvers/spectrum_plot.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Empty where the run has no such number.
using Measured = std::optional<double>;
using Measure = Measured (*)(const Observed&);

template <double TruthErrors::* error>
Measured truth_error(const Observed& seen) {
  return seen.report.errors ? Measured(*seen.report.errors.*error) : std::nullopt;
}

double pairs_of_cost(const Observed& seen, double cost) {
  return cost_in_pairs(cost, seen.report.threshold);
}

Measured certificate_gap(const Observed& seen) {
  const std::optional<Certificate>& proof = seen.report.solution.certificate;
  return proof ? Measured(pairs_of_cost(seen, proof->value - proof->bound)) : std::nullopt;
}

Measured cell_candidates(const Observed& seen) {
  if (!seen.cell) {
    return std::nullopt;
  }
  return teach::CellBound(seen.report.settings.solver, *seen.report.pairs, seen.report.threshold,
                          *seen.moment.solver.space, seen.cell->box)
      .candidates()
      .size();
}

Measured cell_margin(const Observed& seen) {
  const auto& best = seen.moment.snapshot.best;
  return seen.cell && best ? Measured(pairs_of_cost(seen, seen.cell->lower_bound - best->cost))
                           : std::nullopt;
}

Measured cell_kept(const Observed& seen) {
  const auto made =
      seen.cell ? teach::contraction_of(seen.report.settings.solver, seen.moment, *seen.cell)
                : std::nullopt;
  if (!made) {
    return std::nullopt;
  }
  return made->kept ? (made->kept->to - made->kept->from) / (made->before.to - made->before.from)
                    : 0.0;
}

Measured only_on_a_stage(const Observed& /*seen*/) { return std::nullopt; }

Measured heavy_weights(const Observed& seen) {
  const auto& round = seen.moment.solver.weights;
  return round ? Measured(std::ranges::count_if(round->weights, [](float w) { return w >= 0.5F; }))
               : std::nullopt;
}

Measured null_eigenvalues(const Observed& seen) {
  const auto& spectrum = seen.moment.solver.spectrum;
  return spectrum ? Measured(widgets::zero_eigenvalues(*spectrum)) : std::nullopt;
}

Measured samples_drawn(const Observed& seen) {
  const auto& samples = seen.moment.solver.samples;
  return samples.empty() ? 0 : samples.back().drawn;
}

const std::map<QString, Measure>& measures() {
  static const std::map<QString, Measure> table{
      {"rotation-error", truth_error<&TruthErrors::rotation_degrees>},
      {"translation-error", truth_error<&TruthErrors::translation>},
      {"scale-error", truth_error<&TruthErrors::scale>},
      {"precision", truth_error<&TruthErrors::precision>},
      {"recall", truth_error<&TruthErrors::recall>},
      {"pairs", [](const Observed& e) { return Measured(e.report.pairs->size()); }},
      {"inliers", [](const Observed& e) { return Measured(e.report.support.inliers.size()); }},
      {"inlier-share",
       [](const Observed& e) {
         return Measured(static_cast<double>(e.report.support.inliers.size()) /
                         static_cast<double>(e.report.pairs->size()));
       }},
      {"rival-ratio", [](const Observed& e) { return Measured(e.report.assessment.rival_ratio); }},
      {"gap", certificate_gap},
      {"clique", [](const Observed& e) { return Measured(e.moment.solver.clique.size()); }},
      {"ruled-out", [](const Observed& e) { return Measured(e.moment.solver.ruled_out.size()); }},
      {"cells", [](const Observed& e) { return Measured(e.moment.solver.cells.size()); }},
      {"space-left", [](const Observed& e) { return Measured(widgets::share_left(e.moment)); }},
      {"cell-candidates", cell_candidates},
      {"cell-margin", cell_margin},
      {"cell-kept", cell_kept},
      {"heavy-weights", heavy_weights},
      {"votes", [](const Observed& e) { return Measured(e.moment.solver.votes.size()); }},
      {"samples", samples_drawn},
      {"zero-eigenvalues", null_eigenvalues},
      {"open", only_on_a_stage},
      {"zoom", only_on_a_stage},
      {"improvements", only_on_a_stage},
      {"splits", only_on_a_stage},
      {"angle-error", only_on_a_stage},
      {"heavy-right", only_on_a_stage},
      {"heavy-wrong", only_on_a_stage},
      {"tests", only_on_a_stage},
      {"edges", only_on_a_stage},
      {"seen-through", only_on_a_stage},
      {"pair-share", only_on_a_stage},
      {"score-share", only_on_a_stage},
  };
  return table;
}

/// The values that a quantity in words can have. Empty for any other quantity.
QStringList words_of(const QString& quantity) {
  if (quantity == "status") {
    return {"optimal", "stopped", "unproven"};
  }
  return quantity == "verdict" ? QStringList{"clear", "ambiguous", "none"} : QStringList();
}

}  // namespace

Claim parse_claim(const QString& text) {
  static const QRegularExpression form(R"(^([\w-]+)\s*([<=>])\s*(\S+)$)");
  const QRegularExpressionMatch parts = form.match(text);
  if (!parts.hasMatch()) {
    throw UsageError("Write a quantity, one of < = >, and a value, as in 'inliers > 20'.");
  }
  Claim claim{.quantity = parts.captured(1),
              .relation = parts.captured(2).front(),
              .value = parts.captured(3)};
  const std::string name = claim.quantity.toStdString();
  if (const QStringList words = words_of(claim.quantity); !words.empty()) {
    if (claim.relation != '=' || !words.contains(claim.value)) {
      throw UsageError("'" + name + "' takes = and one of: " + words.join(", ").toStdString() +
                       ".");
    }
  } else if (!measures().contains(claim.quantity)) {
    std::vector<std::string> names{"status", "verdict"};
    for (const auto& measure : measures()) {
      names.push_back(measure.first.toStdString());
    }
    throw UsageError("There is no quantity called '" + name + "'. Choose " + listed(names, "or") +
                     ".");
  } else if (!parse_number(claim.value.toStdString())) {
    throw UsageError("'" + claim.value.toStdString() + "' is not a number.");
  }
  return claim;
}

std::optional<QString> refutation(const Claim& claim, const Observed& observed) {
  std::string found;
  bool holds = false;
  if (!words_of(claim.quantity).empty()) {
    found = claim.quantity == "status" ? name_of(observed.report.solution.status)
                                       : name_of(observed.report.assessment.verdict);
    holds = found == claim.value.toStdString();
  } else if (const Measured number = observed.readings.contains(claim.quantity)
                                         ? observed.readings.at(claim.quantity)
                                         : measures().at(claim.quantity)(observed)) {
    const double limit = *parse_number(claim.value.toStdString());
    found = rounded_text(*number, 4);
    holds = claim.relation == '<' ? *number < limit
                                  : (claim.relation == '>' ? *number > limit : *number == limit);
  } else {
    found = "no such number";
  }
  if (holds) {
    return std::nullopt;
  }
  return QObject::tr("line %1 expects %2 %3 %4, but the run gives %5")
      .arg(claim.line)
      .arg(claim.quantity, claim.relation, claim.value, widgets::qt_text(found));
}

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
