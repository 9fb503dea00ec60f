#include "engine/pipeline/stages/propose.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "engine/base/errors.hpp"

namespace certalign::pipeline {
namespace {

// These two decide how long the search goes on, and never the verdict. The model is fitted to the
// hypotheses that the search leaves, so it allows for what an early end may miss.
constexpr double likely_enough = 0.99;
constexpr double nearly_certain = 0.999;

/// Finer sizes come first: a small overlap needs descriptors that fit inside it.
constexpr std::array further_voxel_factors{0.7, 1.4, 0.5};

bool agrees_with_clouds(const Matches& matches, const Proposal& proposal) {
  const candidates::Hypotheses& hypotheses = proposal.hypotheses;
  return matches.pose && (hypotheses.is_best(*matches.pose) ||
                          hypotheses.is_best(candidates::locally_refined(
                              *matches.pose, hypotheses.surfaces(), proposal.inputs.model)));
}

/// A wider search may find a better pose. That is likelier if the matches point elsewhere.
bool may_spare_search(const Proposal& proposal) {
  const double probability = proposal.hypotheses.probability();
  return probability > nearly_certain ||
         (probability > likely_enough && agrees_with_clouds(proposal.matches, proposal));
}

bool is_beyond_doubt(const Proposal& proposal) {
  const candidates::Hypotheses& hypotheses = proposal.hypotheses;
  return proposal.matches.assessment.verdict == Verdict::clear &&
         hypotheses.probability() > nearly_certain && hypotheses.is_best(*proposal.matches.pose) &&
         hypotheses.best().evidence.constraint_strength > candidates::firm_constraint;
}

void take_first_look(Proposal& proposal, const Pace& pace, const RunControl& control) {
  const auto& [scans, model, description] = proposal.inputs;
  proposal.matches = match_scans(*scans, 1.0, {}, model, pace.announce, control, description);
  proposal.first_pose_seconds = pace.clock.seconds();
  control.throw_if_cancelled();
  if (verify::can_be_verified(*scans->surfaces)) {
    proposal.hypotheses.add(modes_of(proposal.matches), control);
    if (!is_beyond_doubt(proposal)) {
      control.begin_stage("voting");
      proposal.hypotheses.add_votes(candidates::Effort::quick, control);
      proposal.hypotheses.add_slides(control);
    }
  }
}

void search_surfaces(Proposal& proposal, const RunControl& control) {
  candidates::Hypotheses& hypotheses = proposal.hypotheses;
  // Lines of points vote badly, so only random starts can find their rivals.
  if (!hypotheses.surfaces().smaller().is_mostly_lines()) {
    for (const candidates::Effort effort : {candidates::Effort::full, candidates::Effort::wide}) {
      hypotheses.add_votes(effort, control);
      if (hypotheses.probability() > likely_enough) {
        hypotheses.add_slides(control);
        return;
      }
    }
  }
  control.begin_stage("random starts");
  hypotheses.add_random_starts(control);
  hypotheses.add_slides(control);
}

/// Where shape leaves a motion free, colour or intensity may hold it.
void consult_colour_edges(Proposal& proposal, const RunControl& control) {
  const candidates::Hypotheses& plain = proposal.hypotheses;
  if (plain.probability() > likely_enough || plain.probability() < verify::ambiguous_probability ||
      plain.best().evidence.constraint_strength > 0.01) {
    return;
  }
  const auto surfaces = surface::marked_surfaces_of(proposal.inputs.scans->downsampled, control);
  if (!surfaces) {
    return;
  }
  control.begin_stage("markings");
  candidates::Hypotheses marked(surfaces, proposal.inputs.model);
  marked.add(plain.ranked(), control.silent());
  marked.add_votes(candidates::Effort::wide, control.silent());
  marked.add_slides(control.silent());
  if (marked.probability() >= std::max(verify::clear_probability, plain.probability())) {
    proposal.hypotheses = std::move(marked);
    control.report(CandidatesEvent{proposal.hypotheses.ranked()});
  }
}

/// More matches may find a pose that the votes missed, or let the proof cover the best hypothesis.
bool is_worth_more_matches(const Proposal& proposal, const Matches& pool, double factor) {
  const candidates::Hypotheses& hypotheses = proposal.hypotheses;
  const double probability = hypotheses.probability();
  const Assessment& by_pairs = proposal.matches.assessment;
  const bool stands_out = by_pairs.verdict == Verdict::clear ||
                          (probability > likely_enough && by_pairs.rival_ratio < 0.5);
  if (stands_out && (hypotheses.empty() || agrees_with_clouds(proposal.matches, proposal))) {
    return false;
  }
  if (hypotheses.surfaces().smaller().is_mostly_lines() && !hypotheses.empty()) {
    return false;
  }
  if (probability < verify::ambiguous_probability) {
    return factor > 0.5;
  }
  const double threshold = proposal.inputs.scans->threshold();
  const double support = support_for(*pool.pairs, hypotheses.best().pose, threshold).score;
  const bool may_win =
      pool.pose && support > 0.4 * support_for(*pool.pairs, *pool.pose, threshold).score;
  return may_win || (probability < verify::clear_probability && factor > 0.5);
}

void pool_matches(Proposal& proposal, const Pace& pace, const RunControl& limited,
                  const RunControl& control) {
  const auto& [scans, model, description] = proposal.inputs;
  Matches pool = proposal.matches;
  for (const double factor : further_voxel_factors) {
    if (limited.should_stop() || !is_worth_more_matches(proposal, pool, factor)) {
      return;
    }
    pool = match_scans(*scans, factor, pool, model, pace.announce, control, description);
    control.throw_if_cancelled();
    if (verify::can_be_verified(*scans->surfaces)) {
      proposal.hypotheses.add(modes_of(pool), control);
    }
    const auto merit = [&](const Matches& matches) {
      return std::tuple(matches.pose.has_value(), agrees_with_clouds(matches, proposal),
                        -matches.assessment.rival_ratio);
    };
    if (merit(pool) > merit(proposal.matches)) {
      proposal.matches = pool;
    }
  }
}

}  // namespace

std::shared_ptr<const Proposal> propose(const ProposalInputs& inputs, const Pace& pace,
                                        const RunControl& control) {
  Proposal proposal{.inputs = inputs, .hypotheses = {inputs.scans->surfaces, inputs.model}};
  try {
    take_first_look(proposal, pace, control);
    const RunControl limited = control.with_time_limit(pace.seconds - pace.clock.seconds());
    proposal.rivals_sought =
        !inputs.scans->surfaces->smaller().is_mostly_lines() && may_spare_search(proposal);
    if (verify::can_be_verified(*inputs.scans->surfaces) && !limited.should_stop()) {
      if (!proposal.rivals_sought) {
        search_surfaces(proposal, limited);
      }
      consult_colour_edges(proposal, limited);
      proposal.rivals_sought = proposal.rivals_sought || !limited.should_stop();
    }
    pool_matches(proposal, pace, limited, control);
    if (proposal.hypotheses.probability() > verify::doubtful_probability) {
      proposal.hypotheses.add_twins(control);
    }
    proposal.complete = !limited.should_stop();
  } catch (const Cancelled&) {
    if (!pace.announce || !proposal.matches.pose) {
      throw;
    }
  }
  return std::make_shared<const Proposal>(std::move(proposal));
}

}  // namespace certalign::pipeline
