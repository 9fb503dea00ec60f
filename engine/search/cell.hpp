#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "engine/core/events.hpp"
#include "engine/search/incumbent.hpp"
#include "engine/search/pair_block.hpp"

namespace certalign {

struct Cell {
  PoseBox box;
  double bound = std::numeric_limits<double>::infinity();  ///< No pose in the box scores more.
  std::shared_ptr<const PairBlock> pairs;
  std::uint32_t candidates = 0;
  CellFate fate = CellFate::open;
  /// Names the tighter bound, for when a better pose prunes the cell while it waits.
  CellFate fate_once_beaten = CellFate::pruned_by_interval;
  std::uint64_t id = 0;
  std::uint64_t parent = 0;

  bool is_open() const { return fate == CellFate::open || fate == CellFate::contracted; }
};

/// What differs between branch-and-bound solvers: their cells and bounds. Threads share one.
class Divider {
 public:
  virtual ~Divider() = default;

  virtual const SearchSpace& space() const = 0;
  virtual Cell root() const = 0;

  /// Appends the parts of a cell, each bounded and either open or pruned at the incumbent's cutoff,
  /// and offers the incumbent any pose that looks better. Returns the work done, counted in pairs.
  /// A cell too small to divide gets no parts.
  virtual std::size_t divide(const Cell& cell, Incumbent& incumbent,
                             std::vector<Cell>& parts) const = 0;
};

}  // namespace certalign
