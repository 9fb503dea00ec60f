#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/report.hpp"
#include "engine/run/search_space.hpp"

namespace certalign::inline run {

// Progress is data. Observers get these values in the report's units: `run_solver` converts what
// a solver reports in its local frame.

/// `name` is a short lower-case phrase: "reading", "first pose", "branch and bound".
struct StageEvent {
  std::string name;
};

/// How much of the current stage is done, from 0 to 1.
struct FractionEvent {
  double done = 0.0;
};

/// A solve begins. Every later pair index, pose and bound is about these pairs.
struct ProblemEvent {
  std::shared_ptr<const Correspondences> pairs;
  double threshold = 0.0;
  MotionModel model;
};

/// The solver's current pose, which need not be its best so far.
struct PoseEvent {
  Pose pose;
  double cost = 0.0;  ///< Its TLS cost. `run_solver` fills this in.
};

/// No pose has a TLS cost below `lower_bound`.
struct BoundEvent {
  double lower_bound = 0.0;
  std::uint64_t cells_visited = 0;
  std::uint64_t cells_open = 0;
  std::size_t pairs_in_play = 0;
  double space_left = 1.0;  ///< The open cells' share of the root's volume.
};

/// Pairs that the solver will not look at again.
struct RuledOutEvent {
  PairList pairs;
};

/// Pairs that are all compatible with each other.
struct CliqueEvent {
  PairList pairs;
};

/// Branch and bound begins, in these coordinates.
struct SearchSpaceEvent {
  SearchSpace space;
};

enum class CellFate : std::uint8_t {
  open,
  split,
  contracted,            ///< Still open, and shrunk to this box.
  pruned_by_interval,    ///< Too few pairs can be inliers in it.
  pruned_by_relaxation,  ///< The weighted least-squares relaxation is no better than the best pose.
  pruned_by_conflicts,   ///< Its candidates contradict each other too much, at any translation.
  pruned_by_contractor,  ///< Nothing of it was left.
  pruned_by_children,    ///< It was divided, and every part was pruned.
};

struct CellRecord {
  std::uint64_t id = 0;  ///< A later record with the same id replaces this one.
  std::uint64_t parent = 0;
  PoseBox box;
  double lower_bound = 0.0;      ///< On the TLS cost of its poses that could beat the best one.
  std::uint32_t candidates = 0;  ///< How many pairs could be inliers in it.
  CellFate fate = CellFate::open;
};

struct CellsEvent {
  std::vector<CellRecord> cells;
  bool downsampled = false;  ///< The search has begun to leave cells out of these events.
};

enum class Loss : std::uint8_t { least_squares, truncated, geman_mcclure, leclerc };

/// One iteration of a reweighting solver.
struct WeightsEvent {
  std::vector<float> weights;  ///< From 0 to 1, one for each pair.
  Loss loss = Loss::least_squares;
  /// The loss as it stands: samples at residuals evenly spaced from 0 to `loss_curve_reach`
  /// thresholds, in units of threshold^2.
  std::vector<float> loss_curve;
  int iteration = 0;
};

inline constexpr double loss_curve_reach = 4.0;

/// A scalar vote: each measurement supports the values within its radius.
struct VotesEvent {
  std::string quantity;    ///< "scale", "x", "y", "z".
  bool is_length = false;  ///< Then the values are offsets from the estimate, which is zero.
  std::vector<float> values;
  std::vector<float> radii;
  double estimate = 0.0;
};

/// A random sample of pairs, and whether it passed the solver's tests.
struct SampleEvent {
  PairList pairs;
  bool accepted = false;
  std::uint64_t drawn = 0;  ///< Samples so far, those not reported included.
};

/// A certificate matrix's eigenvalues, ascending, divided by the largest.
struct SpectrumEvent {
  std::string matrix;
  std::vector<double> eigenvalues;
};

/// The poses that the clouds have judged so far, best first.
struct CandidatesEvent {
  std::vector<Candidate> candidates;
};

using Event = std::variant<StageEvent, FractionEvent, ProblemEvent, PoseEvent, BoundEvent,
                           RuledOutEvent, CliqueEvent, SearchSpaceEvent, CellsEvent, WeightsEvent,
                           VotesEvent, SampleEvent, SpectrumEvent, CandidatesEvent>;

/// Called for one event at a time, never concurrently. It may block, which pauses the run.
using Observer = std::function<void(const Event&)>;

/// Joins lambdas into one visitor for std::visit.
template <typename... Handlers>
struct Overloaded : Handlers... {
  using Handlers::operator()...;
};
template <typename... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

}  // namespace certalign::inline run
