#pragma once

#include "engine/solvers/solver.hpp"

namespace certalign::solvers {

/// Minimises the TLS cost over every pose of the motion, and proves it to within the tolerance.
/// It assumes nothing about the outliers. When stopped, it returns its best pose and a bound that
/// still holds. docs/proof.md derives the bounds.
Solver certified_solver();

/// Ivanov and Markgraf, "Fast globally optimal Truncated Least Squares point cloud registration
/// with fixed rotation axis". Minimises the TLS cost over the rotations about a known axis with any
/// translation, or over all rotations with none, and proves it to within the tolerance.
Solver optipose_solver();

/// Solves for scale, rotation and translation in turn, each as a TLS problem over measurements that
/// the later ones cannot affect, after pruning to a maximum clique (Yang and Carlone, "A
/// Polynomial-time Solution for Robust Registration with Extreme Outlier Rates"). Only the
/// sub-problems are solved exactly or bounded, so its status is never `optimal`.
Solver teaser_solver();

/// Minimises the Geman-McClure cost, the sum of r^2 / (r^2 + threshold^2), by fractional
/// programming over all 3x3 matrices, and projects the result onto the rotations (Chen et al.,
/// "FracGM"). It reaches a stationary point of the relaxed cost, so its status is `unproven`.
Solver fracgm_solver();

/// Samples triads of pairs until several agree on scale, rotation and translation, then grows that
/// seed by trimmed graduated non-convexity on the Leclerc loss (Sun, "IRON: Invariant-based Highly
/// Robust Point Cloud Registration"). Its certificate covers only the last weighted fit, so its
/// status is `unproven`.
Solver iron_solver();

/// Minimises the sum of squared distances from points to points, lines and planes, and proves the
/// result by Lagrangian duality (Briales and Gonzalez-Jimenez, "Convex Global 3D Registration with
/// Lagrangian Duality"). Its status is `optimal` when our own check of the dual matrix closes the
/// gap. Given a threshold it runs inside GNC-TLS, and then proves only the last weighted problem.
Solver dual_solver();

/// Minimises the sum of squared residuals over all pairs, in closed form (Umeyama, "Least-squares
/// estimation of transformation parameters between two point patterns"). One outlier can move the
/// pose anywhere. It proves nothing about the TLS cost, so its status is `unproven`.
Solver least_squares_solver();

/// Fits minimal random samples and keeps the pose of least TLS cost (Fischler and Bolles, "Random
/// Sample Consensus"), with the usual refinements: a test of each sample's distances before its
/// fit, a refit of each new best pose, and an adaptive end. Its status is `unproven`.
Solver ransac_solver();

// Graduated non-convexity around the closed-form fit (Yang, Antonante, Tzoumas and Carlone,
// "Graduated Non-Convexity for Robust Spatial Perception"). Both start from least squares, need no
// first guess, draw nothing at random and end in a local minimum, so their status is `unproven`.

/// Minimises the sum of min(r^2, threshold^2).
Solver gnc_tls_solver();

/// Minimises the sum of r^2 / (r^2 + threshold^2).
Solver gnc_gm_solver();

/// Keeps the pairs of triples that agree in shape, and minimises a Geman-McClure cost that narrows
/// to the threshold (Zhou, Park and Koltun, "Fast Global Registration"). Its status is `unproven`.
Solver fgr_solver();

/// PCL's RANSAC on its registration model, with PCL's defaults. Its status is `unproven`.
Solver pcl_ransac_solver();

}  // namespace certalign::solvers
