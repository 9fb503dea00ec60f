#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/search/driver/cell.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign::search {

/// A stretch of depth-first search with a fixed amount of work. It depends on nothing that other
/// threads do, which is what makes a search repeat at any thread count.
class Burst {
 public:
  Burst(const Brancher& brancher, Incumbent incumbent)
      : brancher_(&brancher), incumbent_(std::move(incumbent)) {}

  /// Keeps a record of every cell, numbered upward from `first_id`. Bounds in them are scores.
  void record_from(std::uint64_t first_id) { next_id_ = first_id; }

  /// Searches below the cells, last first, until none is left or the work so far reaches
  /// `work_limit`. Returns what is still open.
  std::vector<Cell> explore(std::vector<Cell> stack, std::size_t work_limit);

  const Incumbent& incumbent() const { return incumbent_; }
  std::size_t work() const { return work_; }
  std::uint64_t cells_visited() const { return cells_visited_; }
  /// The highest bound of a cell that was too small to divide.
  double undecided_bound() const { return undecided_bound_; }
  std::vector<CellRecord>& records() { return records_; }

 private:
  void note(const Cell& cell, CellFate fate);

  const Brancher* brancher_;
  Incumbent incumbent_;
  std::size_t work_ = 0;
  std::uint64_t cells_visited_ = 0;
  double undecided_bound_ = 0.0;
  std::uint64_t next_id_ = 0;
  std::vector<CellRecord> records_;
};

inline constexpr std::size_t default_queue_bytes = std::size_t{96} << 20U;

/// Divides the root until the proof should end: best first over subtrees, with depth-first bursts
/// inside them. Rounds of fixed work are merged in a fixed order, so the threads change nothing
/// but the time. The brancher's root must hold every pose that beats the proof's cutoff.
void branch_and_bound(const Brancher& brancher, ProofState& proof,
                      std::size_t queue_bytes = default_queue_bytes);

}  // namespace certalign::search
