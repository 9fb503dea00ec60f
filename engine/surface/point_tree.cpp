#include "engine/surface/point_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surface/tree_kernels.hpp"

namespace certalign::surface {
namespace {

constexpr float no_offset = std::numeric_limits<float>::infinity();

/// A copy, so that building reads memory in order.
struct TreeEntry {
  Double3 place;
  std::uint32_t index;
};

using TreeEntries = std::span<TreeEntry>;

/// Organised clouds hold long runs of one no-data point, all of which a search would visit.
std::vector<TreeEntry> without_repeats(std::span<const Vector3> points, const RunControl& control) {
  std::vector<TreeEntry> kept;
  kept.reserve(points.size());
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    if (index % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    if (const Vector3& point = points[index]; index == 0 || point != points[index - 1]) {
      kept.push_back({{point.x(), point.y(), point.z()}, index});
    }
  }
  return kept;
}

/// The median of three, since a stray would cost the others their digits.
Double3 origin_for(TreeEntries members) {
  Double3 origin{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax(members.front().place[axis], members.back().place[axis]);
    origin[axis] = std::clamp(members[members.size() / 2].place[axis], low, high);
  }
  return origin;
}

/// Puts the lower members first, along the widest axis of a sample, and returns their number.
template <std::size_t sampled>
std::size_t split_entries(TreeEntries members) {
  std::array<std::array<double, sampled>, 3> values{};
  Vector3 sizes;
  for (int axis = 0; axis < 3; ++axis) {
    for (std::size_t at = 0; at < sampled; ++at) {
      values[axis][at] = members[(2 * at + 1) * members.size() / (2 * sampled)].place[axis];
    }
    const auto [low, high] = std::ranges::minmax(values[axis]);
    sizes[axis] = high - low;
  }
  int axis = 0;
  sizes.maxCoeff(&axis);
  const auto coordinate = [axis](const TreeEntry& entry) { return entry.place[axis]; };
  const auto lower_than = [&](double middle) {
    std::size_t lower = 0;
    for (TreeEntry& member : members) {
      const bool is_lower = coordinate(member) < middle;
      std::swap(member, members[lower]);
      lower += is_lower ? 1 : 0;
    }
    return lower;
  };
  const auto is_even = [&](std::size_t lower) {
    return 6 * std::min(lower, members.size() - lower) >= members.size();
  };
  const double mean = std::reduce(values[axis].begin(), values[axis].end()) / sampled;
  if (const std::size_t lower = lower_than(mean); is_even(lower)) {
    return lower;
  }
  std::ranges::nth_element(members, members.begin() + std::ssize(members) / 2, {}, coordinate);
  return members.size() / 2;
}

/// Halves the largest part until a node is full, or all fit a leaf.
std::vector<TreeEntries> parts_for_node(TreeEntries members, const RunControl& control) {
  std::vector<TreeEntries> parts{members};
  parts.reserve(node_width);
  // Parts of a size that fills the nodes below them leave no level nearly empty.
  std::size_t small_enough = leaf_size;
  while (small_enough * node_width < members.size()) {
    small_enough *= node_width * 2 / 3;
  }
  while (parts.size() < node_width) {
    const auto largest = std::ranges::max_element(parts, {}, &TreeEntries::size);
    const TreeEntries whole = *largest;
    if (whole.size() <= small_enough) {
      break;
    }
    control.throw_if_cancelled();
    const std::size_t lower =
        whole.size() > 256 ? split_entries<32>(whole) : split_entries<8>(whole);
    *largest = whole.first(lower);
    parts.insert(largest + 1, whole.subspan(lower));
  }
  return parts;
}

/// Interleaves the bits of three numbers below 128.
std::uint32_t morton_code(const Eigen::Array3i& steps) {
  const auto spread = [](int value) {
    auto bits = static_cast<std::uint32_t>(value);
    bits = (bits | bits << 8U) & 0x00f00fU;
    bits = (bits | bits << 4U) & 0x0c30c3U;
    return (bits | bits << 2U) & 0x249249U;
  };
  return spread(steps.x()) | spread(steps.y()) << 1U | spread(steps.z()) << 2U;
}

}  // namespace

struct PointTree::Index {
  Index(std::span<const Vector3> points, const RunControl& control) {
    std::vector<TreeEntry> members = without_repeats(points, control);
    leaves.reserve(members.size() / (leaf_size / 2) + 1);
    if (!members.empty()) {
      add_node(members, control);
    }
  }

  /// Both give the box of the members.
  Box3 add_leaf(TreeEntries members) {
    TreeLeaf& leaf = leaves.emplace_back();
    leaf.origin = origin_for(members);
    Box3 box;
    for (auto& row : leaf.offsets) {
      row.fill(no_offset);
    }
    for (std::size_t slot = 0; slot < members.size(); ++slot) {
      leaf.indices[slot] = members[slot].index;
      box.extend(Vector3(members[slot].place.data()));
      for (std::size_t axis = 0; axis < 3; ++axis) {
        leaf.offsets[axis][slot] =
            static_cast<float>(members[slot].place[axis] - leaf.origin[axis]);
      }
    }
    return box;
  }

  Box3 add_node(TreeEntries members, const RunControl& control) {
    const std::size_t place = nodes.size();
    nodes.emplace_back();
    TreeNode node{.origin = origin_for(members)};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      node.lows[axis].fill(no_offset);
      node.highs[axis].fill(no_offset);
    }
    // A query that is no number, or too large for a float, may enter any box.
    node.children.fill(TreeNode::leaf_bit);
    Box3 whole;
    std::size_t slot = 0;
    for (const TreeEntries part : parts_for_node(members, control)) {
      const bool is_leaf = part.size() <= leaf_size;
      node.children[slot] =
          static_cast<std::uint32_t>(is_leaf ? leaves.size() | TreeNode::leaf_bit : nodes.size());
      const Box3 box = is_leaf ? add_leaf(part) : add_node(part, control);
      for (int axis = 0; axis < 3; ++axis) {
        // Wider by more than the rounding of the box and of a query near it.
        constexpr double margin = 3e-7;
        const double low = box.min()[axis] - node.origin[axis];
        const double high = box.max()[axis] - node.origin[axis];
        node.lows[axis][slot] = static_cast<float>(low - margin * std::abs(low));
        node.highs[axis][slot] = static_cast<float>(high + margin * std::abs(high));
      }
      whole.extend(box);
      ++slot;
    }
    nodes[place] = node;
    return whole;
  }

  TreeArrays arrays() const { return {nodes.data(), leaves.data()}; }

  std::vector<TreeNode> nodes;
  std::vector<TreeLeaf> leaves;
};

PointTree::PointTree(std::span<const Vector3> points, const RunControl& control)
    : index_(std::make_shared<const Index>(points, control)) {}

std::size_t PointTree::nearest_few(const Vector3& query, std::span<std::uint32_t> found) const {
  return found.empty() || index_->nodes.empty()
             ? 0
             : nearest_few_in_tree(index_->arrays(), query.data(), found);
}

std::optional<std::uint32_t> PointTree::nearest(const Vector3& query, double max_distance) const {
  const std::uint32_t found =
      index_->nodes.empty() ? no_point
                            : nearest_in_tree(index_->arrays(), query.data(),
                                              static_cast<float>(max_distance * max_distance));
  return found == no_point ? std::nullopt : std::optional(found);
}

std::vector<std::uint32_t> spatial_order(std::span<const Vector3> points) {
  // About as many cells as points, within the box of a sample, which has few strays.
  const int bits = std::min(static_cast<int>(std::bit_width(points.size())) / 3, 7);
  const double side = 1 << bits;
  Box3 box;
  for (const std::uint32_t at : sample_indices(points.size(), 200)) {
    box.extend(points[at]);
  }
  const double per_length = side / std::max(box.sizes().maxCoeff(), 1e-100);
  std::vector<std::uint32_t> cells(points.size());
  std::vector<std::uint32_t> starts((std::size_t{1} << (3 * bits)) + 1);
  for (std::size_t at = 0; at < points.size(); ++at) {
    const Eigen::Array3d steps = per_length * (points[at] - box.min());
    cells[at] = steps.allFinite() ? morton_code(steps.max(0.0).min(side - 1.0).cast<int>()) : 0;
    ++starts[cells[at] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> order(points.size());
  for (std::uint32_t at = 0; at < points.size(); ++at) {
    order[starts[cells[at]]++] = at;
  }
  return order;
}

}  // namespace certalign::surface
