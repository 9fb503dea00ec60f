#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "engine/run/events.hpp"
#include "engine/search/bounds/pair_block.hpp"
#include "engine/search/incumbent.hpp"

namespace certalign::search {

struct Cell {
  PoseBox box;
  double bound = std::numeric_limits<double>::infinity();  ///< No pose in the box scores more.
  std::shared_ptr<const PairBlock> pairs;
  std::uint32_t candidates = 0;
  CellFate fate = CellFate::open;
  /// Names the tightest bound, for when a better pose prunes the cell while it waits.
  CellFate fate_once_beaten = CellFate::pruned_by_interval;
  int divisions_before_conflicts = 0;
  std::uint64_t id = 0;
  std::uint64_t parent = 0;

  bool is_open() const { return fate == CellFate::open || fate == CellFate::contracted; }

  /// Takes a bound if it is lower, and prunes the cell in its name if it then reaches the cutoff.
  void tighten(double new_bound, CellFate pruned_by, double cutoff) {
    if (new_bound < bound) {
      bound = new_bound;
      fate_once_beaten = pruned_by;
    }
    if (bound <= cutoff) {
      fate = fate_once_beaten;
    }
  }
};

/// Work is counted in pairs bounded, not in time, so that it repeats. A cell itself costs this.
inline constexpr std::size_t work_per_cell = 100;

/// The pairs are in the box's coordinates.
Cell root_cell(const PoseBox& box, const Correspondences& pairs);

/// Its bound stays a score.
CellRecord record_of(const Cell& cell, CellFate fate);

/// What differs between branch-and-bound solvers: their cells and bounds. Threads share one.
class Brancher {
 public:
  virtual ~Brancher() = default;

  virtual const SearchSpace& space() const = 0;
  virtual Cell root() const = 0;

  /// Appends the parts of a cell, each bounded and either open or pruned at the incumbent's cutoff,
  /// and offers the incumbent any pose that looks better. Returns the work done.
  /// A cell too small to divide gets no parts.
  virtual std::size_t divide(const Cell& cell, Incumbent& incumbent,
                             std::vector<Cell>& parts) const = 0;
};

}  // namespace certalign::search
