#pragma once

#include <span>

#include "engine/surveying/pose_graph/pose_graph.hpp"

namespace certalign::surveying {

struct PoseGraphProof {
  Status status = Status::unproven;
  Certificate certificate;
};

/// Bounds the pose graph's cost from below, over all poses of its motion, by the dual of the
/// semidefinite relaxation (Rosen, Carlone, Bandeira and Leonard, "SE-Sync: A Certifiably Correct
/// Algorithm for Synchronization over the Special Euclidean Group"). The multipliers are those that
/// make the minimum nearest to `poses` stationary. The bound holds whatever the poses, and meets
/// their cost if they are the optimum and the relaxation is tight. Stop throws Cancelled.
PoseGraphProof prove(const PoseGraph& pose_graph, std::span<const Pose> poses,
                     const RunControl& control = {});

}  // namespace certalign::surveying
