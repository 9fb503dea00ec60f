#pragma once

#include <limits>
#include <memory>

#include "engine/assess/causes/cause.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/candidates/hypotheses.hpp"
#include "engine/pipeline/stages/match.hpp"

namespace certalign::pipeline {

struct ProposalInputs {
  std::shared_ptr<const Scans> scans;
  MotionModel model;
  Description description;

  bool operator==(const ProposalInputs&) const = default;
};

/// The pairs to solve, and the poses that the solver's will be measured against.
struct Proposal {
  ProposalInputs inputs;
  Matches matches;
  candidates::Hypotheses hypotheses;
  double first_pose_seconds = 0.0;
  bool rivals_sought = false;  ///< As far as the best hypothesis called for.
  bool complete = false;       ///< Neither the clock nor Stop cut the work short.
};

/// How the work goes about it. None of this changes a complete result.
struct Pace {
  bool announce = false;  ///< Report each set of pairs and its pose as events.
  /// Only a first look is taken once `clock` has passed this.
  double seconds = std::numeric_limits<double>::infinity();
  Stopwatch clock;
};

/// Matches the scans and takes a quick vote. Further sources of poses run only while the
/// clouds are in doubt. Stop throws Cancelled unless a pose has been announced.
std::shared_ptr<const Proposal> propose(const ProposalInputs& inputs, const Pace& pace,
                                        const RunControl& control);

}  // namespace certalign::pipeline
