#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace certalign::surface {

// The searches of a PointTree, compiled for each instruction set. Each node and each leaf holds
// floats about an origin of its own, so survey coordinates lose no digits.

using Double3 = std::array<double, 3>;

inline constexpr std::size_t node_width = 16;
inline constexpr std::size_t leaf_size = 32;

/// The boxes of its children, as rows. A place with no child has an infinitely distant box.
struct alignas(64) TreeNode {
  static constexpr std::uint32_t leaf_bit = 1U << 31U;

  std::array<std::array<float, node_width>, 3> lows;
  std::array<std::array<float, node_width>, 3> highs;
  std::array<std::uint32_t, node_width> children;
  Double3 origin;
};

/// Offsets are infinite where there is no point.
struct alignas(64) TreeLeaf {
  std::array<std::array<float, leaf_size>, 3> offsets;
  std::array<std::uint32_t, leaf_size> indices;
  Double3 origin;
};

/// The root is the first node.
struct TreeArrays {
  const TreeNode* nodes;
  const TreeLeaf* leaves;
};

inline constexpr std::uint32_t no_point = ~std::uint32_t{0};

/// `no_point` if none is nearer than the root of `squared_limit`.
std::uint32_t nearest_in_tree(TreeArrays tree, const double* query, float squared_limit);

/// Nearest first. Returns how many there were.
std::size_t nearest_few_in_tree(TreeArrays tree, const double* query,
                                std::span<std::uint32_t> found);

}  // namespace certalign::surface
