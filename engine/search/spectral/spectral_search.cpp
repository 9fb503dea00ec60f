#include "engine/search/spectral/spectral_search.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"
#include "engine/graph/compatibility.hpp"
#include "engine/search/anchor/anchor_search.hpp"

namespace certalign::search {
namespace {

static_assert(graph::most_pairs_in_graph <= std::numeric_limits<std::uint16_t>::max());

/// A cell that cannot be pruned is divided until it moves its differences by less than this.
constexpr double narrow_swing = 0.04;
/// Pairs this near the best pose are kept untested, since few of them would go.
constexpr double kept_residual = 1.3;
/// What one entry of the matrix, in eight cells, counts for in the control's budget.
constexpr double work_per_entry = 4.0;
constexpr std::size_t entries_between_polls = 200'000;

/// Searches one cube of rotations, depth first.
class SpectralSearch {
 public:
  SpectralSearch(const ProofState& proof, const PairList& chosen, const AffinityMatrix& matrix,
                 graph::Bits named, double work_limit)
      : proof_(proof),
        chosen_(chosen),
        matrix_(matrix),
        incumbent_(proof.incumbent()),
        named_(std::move(named)),
        work_limit_(work_limit) {}

  void run(const Submatrix& whole, const TurnCube& cube) {
    Levels levels;
    divide(whole, cube, levels, 0);
  }

  const graph::Bits& named() const { return named_; }
  const ScoredPose& found() const { return incumbent_.best(); }
  std::size_t work() const { return work_; }
  std::uint64_t cells_visited() const { return cells_visited_; }

 private:
  struct Level {
    KeptByOctant kept;
    std::vector<std::uint32_t> rows;
    std::vector<std::uint32_t> entries;
  };
  struct Levels {
    SpectralWorkspace workspace;
    std::array<Level, deepest_turn_level> levels;
  };

  void divide(const Submatrix& whole, const TurnCube& cube, Levels& levels, std::size_t depth) {
    if (must_stop(whole.entries.size() + 2 * whole.rows.size())) {
      name(whole);
      return;
    }
    Level& level = levels.levels.at(depth);
    const OctantScores scores =
        bound_eigenvalues(matrix_, whole, cube, incumbent_.cutoff(), levels.workspace, level.kept);
    cells_visited_ += 8;
    level.rows.resize(level.kept.rows.size());
    level.entries.resize(level.kept.entries.size());
    for (int octant = 0; octant < 8; ++octant) {
      if (scores.bound.at(octant) <= incumbent_.cutoff()) {
        continue;
      }
      const auto kept_of = [octant](auto all, const auto& kept, auto& room) {
        return std::span(room).first(choose_for_octant(all, kept.data(), octant, room.data()));
      };
      Submatrix part{.rows = kept_of(whole.rows, level.kept.rows, level.rows)};
      if (std::ranges::all_of(part.rows,
                              [this](std::uint32_t row) { return graph::has_bit(named_, row); })) {
        continue;
      }
      part.entries = kept_of(whole.entries, level.kept.entries, level.entries);
      if (depth + 1 == deepest_turn_level || is_narrow(part, scores.chord.at(octant))) {
        keep(part, cube.part(octant));
      } else {
        divide(part, cube.part(octant), levels, depth + 1);
      }
    }
  }

  /// Judged by a few entries.
  bool is_narrow(const Submatrix& part, double chord) const {
    double squared_levers = 0.0;
    double count = 0.0;
    for (std::size_t at = 0; at < part.entries.size(); at += 1 + part.entries.size() / 16) {
      squared_levers += 2.0 * matrix_.terms[part.entries[at]].stiffness;
      count += 1.0;
    }
    return chord * chord * squared_levers <= narrow_swing * narrow_swing * count;
  }

  void name(const Submatrix& part) {
    for (const std::uint32_t row : part.rows) {
      graph::set_bit(named_, row);
    }
  }

  void keep(const Submatrix& part, const TurnCube& cube) {
    name(part);
    const PairIndex pair = chosen_[part.rows[part.rows.size() / 2]];
    Pose pose{.rotation = rotation_at(cube)};
    pose.translation = proof_.pairs().target[pair] - pose(proof_.pairs().source[pair]);
    work_ += incumbent_.offer(pose);
  }

  bool must_stop(std::size_t work) {
    work_ += work;
    stopped_ = stopped_ || static_cast<double>(work_) > work_limit_;
    if (!stopped_ && work_ >= next_poll_) {
      next_poll_ = work_ + entries_between_polls;
      stopped_ = proof_.control().should_stop();
    }
    return stopped_;
  }

  const ProofState& proof_;
  const PairList& chosen_;
  const AffinityMatrix& matrix_;
  Incumbent incumbent_;
  graph::Bits named_;
  double work_limit_;
  std::size_t work_ = 0;
  std::size_t next_poll_ = 0;
  std::uint64_t cells_visited_ = 0;
  bool stopped_ = false;
};

}  // namespace

AffinityMatrix affinity_matrix(const Correspondences& pairs, const PairList& chosen,
                               const graph::BitGraph& scoring) {
  AffinityMatrix matrix{.size = chosen.size()};
  std::vector<std::uint16_t> row_of(pairs.size());
  graph::Bits later(graph::words_for(pairs.size()));
  for (std::size_t row = 0; row < chosen.size(); ++row) {
    row_of[chosen[row]] = static_cast<std::uint16_t>(row);
    graph::set_bit(later, chosen[row]);
  }
  for (const PairIndex pair : chosen) {
    graph::clear_bit(later, pair);
    const PairList others = graph::members_of(graph::common_bits(scoring.row(pair), later));
    for (const Difference& difference :
         AnchoredDifferences(pairs, pair, others).differences({1.0, 1.0}, false)) {
      matrix.places.push_back({row_of[pair], row_of[difference.pair]});
      matrix.terms.push_back(difference.term);
    }
  }
  return matrix;
}

PairList test_spectrum(ProofState& proof, const PairList& chosen, const graph::BitGraph& scoring) {
  const AffinityMatrix matrix = affinity_matrix(proof.pairs(), chosen, scoring);
  const PairList counting =
      all_pairs(std::max(matrix.size, matrix.terms.size()) + difference_slack);
  const Submatrix whole{std::span(counting).first(matrix.size),
                        std::span(counting).first(matrix.terms.size())};
  graph::Bits named(graph::words_for(chosen.size()));
  for (std::size_t row = 0; row < chosen.size(); ++row) {
    if (squared_residual(proof.pairs(), chosen[row], proof.incumbent().best().pose) <
        kept_residual * kept_residual) {
      graph::set_bit(named, row);
    }
  }
  constexpr int cubes = 32;
  // Each gets a fixed part of the budget, since threads cannot share a count repeatably. Few of
  // them need much.
  const double work_limit = proof.control().work_left() / (8.0 * work_per_entry);
  std::vector searches(cubes, SpectralSearch(proof, chosen, matrix, named, work_limit));
  tbb::parallel_for(0, cubes, [&](int cube) {
    searches[cube].run(whole, TurnCube{.face = cube / 8}.part(cube % 8));
  });
  for (const SpectralSearch& search : searches) {
    proof.adopt(search.found());
    proof.control().spend(work_per_entry * static_cast<double>(search.work()));
    proof.progress().cells_visited += search.cells_visited();
    std::ranges::transform(named, search.named(), named.begin(), std::bit_or());
  }
  return entries_at(chosen, graph::members_of(named));
}

}  // namespace certalign::search
