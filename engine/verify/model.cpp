#include "engine/verify/model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <string>

#include "engine/base/text.hpp"

namespace certalign::verify {

std::string Measure::text_for(const Evidence& evidence) const {
  const double measured = evidence.*value;
  if (std::isnan(measured)) {
    return "A scanner's position is not known";
  }
  std::string text(words);
  const double scaled = shown == Shown::percent ? 100.0 * measured : measured;
  const std::string number =
      rounded_text(scaled < 1.0 ? std::round(scaled * 1e3) / 1e3 : scaled, 2);
  return text.replace(text.find("{}"), 2, number + (shown == Shown::percent ? "%" : ""));
}

std::span<const Measure> measures() {
  constexpr auto number = Measure::Shown::number;
  static constexpr std::array all{
      Measure{"lead", &Evidence::lead, "Score: {} times the best rival's", number},
      Measure{"constraint_strength", &Evidence::constraint_strength, "Constraint strength: {}",
              number},
      Measure{"surface_noise", &Evidence::surface_noise, "Surface noise: {} voxels", number},
      Measure{"shared_boundary", &Evidence::shared_boundary, "Shared boundary: {} points", number},
      Measure{"detail_overlap", &Evidence::detail_overlap, "Detail that coincides: {}"},
      Measure{"detail_agreement", &Evidence::detail_agreement, "Agreement of detail: {}"},
      Measure{"detail_constraint", &Evidence::detail_constraint,
              "Detail in the weakest direction: {} points", number},
      Measure{"same_side_near_misses", &Evidence::same_side_near_misses, "Near misses: {}"},
      Measure{"scaled_near_misses", &Evidence::scaled_near_misses,
              "Near misses, for this noise: {}"},
      Measure{"unsighted_near_misses", &Evidence::unsighted_near_misses,
              "Near misses, for this noise: {}"},
      Measure{"opposed_normals", &Evidence::opposed_normals, "Seen from opposite sides: {}"},
      Measure{"scaled_violations", &Evidence::scaled_violations,
              "Free-space violations, for this noise: {}"},
      Measure{"detail_violations", &Evidence::detail_violations, "Detail in free space: {}"},
      Measure{"deep_violations", &Evidence::deep_violations, "Detail deep in free space: {}"}};
  return all;
}

namespace {

struct Term {
  std::vector<double> values;  ///< From the least favourable to the most.
  std::vector<double> log_odds;
  double unknown = 0.0;

  double at(double value) const {
    if (std::isnan(value)) {
      return unknown;
    }
    double sum = 0.0;
    for (std::size_t row = 1; row < values.size(); ++row) {
      const double share = (value - values[row - 1]) / (values[row] - values[row - 1]);
      sum += std::clamp(share, 0.0, 1.0) * (log_odds[row] - log_odds[row - 1]);
    }
    return sum;
  }
};

struct Model {
  double intercept = 0.0;
  std::vector<Term> terms{measures().size()};
};

Model parsed_model() {
  Model model;
  std::istringstream table{std::string(fitted_table())};
  for (std::string line; std::getline(table, line);) {
    std::istringstream cells(line);
    std::string name;
    std::string value;
    std::string number;
    std::getline(std::getline(std::getline(cells, name, '\t'), value, '\t'), number);
    const double log_odds = parse_number(number).value_or(0.0);
    const auto measure = std::ranges::find(measures(), name, &Measure::name);
    if (name == "intercept") {
      model.intercept = log_odds;
    } else if (measure != measures().end()) {
      Term& term = model.terms[static_cast<std::size_t>(measure - measures().begin())];
      if (const std::optional<double> knot = parse_number(value)) {
        term.values.push_back(*knot);
        term.log_odds.push_back(log_odds);
      } else {
        term.unknown = log_odds;
      }
    }
  }
  return model;
}

const Model& fitted_model() {
  static const Model model = parsed_model();
  return model;
}

}  // namespace

double log_odds_of(const Evidence& evidence) {
  const Model& model = fitted_model();
  double sum = model.intercept;
  for (std::size_t at = 0; at < model.terms.size(); ++at) {
    sum += model.terms[at].at(evidence.*measures()[at].value);
  }
  return sum;
}

double loss_to_conflicts(const Evidence& evidence) {
  Evidence flawless = evidence;
  if (std::isnan(evidence.scaled_violations)) {
    flawless.same_side_near_misses = flawless.scaled_near_misses = flawless.unsighted_near_misses =
        0.0;
  } else {
    flawless.scaled_violations = flawless.detail_violations = flawless.deep_violations = 0.0;
  }
  return log_odds_of(flawless) - log_odds_of(evidence);
}

std::vector<DecidingMeasure> contributions_to(const Evidence& evidence) {
  const Model& model = fitted_model();
  double whole_range = 0.0;
  for (const Term& term : model.terms) {
    whole_range += term.log_odds.back();
  }
  std::vector<DecidingMeasure> parts;
  for (std::size_t at = 0; at < model.terms.size(); ++at) {
    const Measure& measure = measures()[at];
    const Term& term = model.terms[at];
    parts.push_back(
        {std::string(measure.name), measure.text_for(evidence),
         term.at(evidence.*measure.value) + model.intercept * term.log_odds.back() / whole_range});
  }
  return parts;
}

double lead_over(double score, double rival_score) {
  // About the score that unrelated scans reach by chance.
  constexpr double chance = 20.0;
  return (score + chance) / (rival_score + chance);
}

void rank(std::span<Candidate> hypotheses) {
  std::ranges::stable_sort(hypotheses, std::greater(),
                           [](const Candidate& one) { return one.evidence.score; });
  double total = 1.0;
  for (std::size_t at = 0; at < hypotheses.size(); ++at) {
    const std::size_t rival = at == 0 ? 1 : 0;
    Evidence& evidence = hypotheses[at].evidence;
    evidence.lead = lead_over(evidence.score,
                              rival < hypotheses.size() ? hypotheses[rival].evidence.score : 0.0);
    hypotheses[at].probability = evidence.score > 0.0 ? std::exp(log_odds_of(evidence)) : 0.0;
    total += *hypotheses[at].probability;
  }
  for (Candidate& hypothesis : hypotheses) {
    *hypothesis.probability /= total;
  }
  std::ranges::stable_sort(hypotheses, std::greater(), &Candidate::probability);
}

}  // namespace certalign::verify
