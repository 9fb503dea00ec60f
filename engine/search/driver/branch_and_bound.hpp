#pragma once

#include <cstddef>

#include "engine/search/driver/cell.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign::search {

inline constexpr std::size_t default_queue_bytes = std::size_t{96} << 20U;

/// Divides the root until the proof should end: best first over subtrees, with depth-first bursts
/// inside them. Rounds of fixed work are merged in a fixed order, so the threads change nothing
/// but the time. The brancher's root must hold every pose that beats the proof's cutoff.
void branch_and_bound(const Brancher& brancher, ProofState& proof,
                      std::size_t queue_bytes = default_queue_bytes);

}  // namespace certalign::search
