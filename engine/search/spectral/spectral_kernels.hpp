#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/search/anchor/anchor_kernels.hpp"

namespace certalign::search {

/// The entries above the diagonal of a matrix that says how well two pairs can agree, row by row.
/// The diagonal is 1, and an entry that no rotation makes positive is left out.
struct AffinityMatrix {
  struct Place {
    std::uint16_t row = 0;
    std::uint16_t column = 0;
  };

  std::size_t size = 0;
  std::vector<Place> places;
  std::vector<DifferenceTerm> terms;
};

/// The rows that remain in a cell of rotations, and the entries among them. Both are ascending.
struct Submatrix {
  std::span<const std::uint32_t> rows;
  std::span<const std::uint32_t> entries;
};

/// A byte for each row and each entry of a submatrix, with a bit for each part that keeps it.
struct KeptByOctant {
  std::vector<std::uint8_t> rows;
  std::vector<std::uint8_t> entries;
};

/// Room for one thread's work.
struct SpectralWorkspace {
  struct alignas(32) Octants {
    std::array<float, 8> values;
  };
  struct Row {
    Octants kept;  ///< One or zero.
    Octants component;
    Octants sum;
    Octants product;
  };

  std::vector<Row> rows;
  std::vector<Octants> entries;
  std::vector<AffinityMatrix::Place> places;
};

/// For the cube's eight parts at once, drops the rows whose sums are too small for the inliers of
/// an optimum above the cutoff, and bounds the largest eigenvalue of the rest.
OctantScores bound_eigenvalues(const AffinityMatrix& matrix, const Submatrix& part,
                               const TurnCube& cube, double cutoff, SpectralWorkspace& workspace,
                               KeptByOctant& kept);

}  // namespace certalign::search
