#include "engine/surface/point_tree.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "engine/geometry/cloud.hpp"

namespace certalign::surface {
namespace {

constexpr int leaf_size = 24;
using LeafRow = Eigen::Array<float, leaf_size, 1>;

struct Leaf {
  std::array<LeafRow, 3> offsets;  ///< From the origin. Infinite where there is no point.
  Vector3 origin;
  std::array<std::uint32_t, leaf_size> indices{};

  LeafRow squared_distances(const Vector3& query) const {
    const Eigen::Vector3f from = (query - origin).cast<float>();
    return (offsets[0] - from.x()).square() + (offsets[1] - from.y()).square() +
           (offsets[2] - from.z()).square();
  }
};

struct Node {
  static constexpr std::uint32_t no_axis = 3;

  double lower_end = 0.0;    ///< The highest coordinate in the lower child, which is the next node.
  double upper_start = 0.0;  ///< The lowest in the upper child.
  std::uint32_t axis = no_axis;
  std::uint32_t child = 0;  ///< The upper child, or the leaf of a node with no axis.
};

struct NearestOne {
  double limit = 0.0;
  const Leaf* leaf = nullptr;
  LeafRow squares;

  void offer(const Leaf& offered, const LeafRow& squared) {
    if (const float least = squared.minCoeff(); least < limit) {
      limit = least;
      leaf = &offered;
      squares = squared;
    }
  }
};

struct NearestFew {
  std::span<std::uint32_t> found;
  std::span<float> squares;
  std::size_t count = 0;
  double limit = std::numeric_limits<double>::infinity();

  void offer(const Leaf& leaf, const LeafRow& squared) {
    // Listing them without a branch saves most of the mispredictions.
    std::array<std::uint8_t, leaf_size> near{};
    std::size_t listed = 0;
    const auto bar = static_cast<float>(limit);
    for (std::uint8_t slot = 0; slot < leaf_size; ++slot) {
      near[listed] = slot;
      listed += squared[slot] < bar ? 1 : 0;
    }
    for (const std::uint8_t slot : std::span(near).first(listed)) {
      if (squared[slot] < limit) {
        insert(leaf.indices[slot], squared[slot]);
      }
    }
  }

  void insert(std::uint32_t index, float squared) {
    count = std::min(count + 1, found.size());
    std::size_t place = count - 1;
    for (; place > 0 && squares[place - 1] > squared; --place) {
      squares[place] = squares[place - 1];
      found[place] = found[place - 1];
    }
    squares[place] = squared;
    found[place] = index;
    limit = count == found.size() ? squares.back() : limit;
  }
};

/// Organised clouds hold long runs of one no-data point, all of which a search would visit.
std::vector<std::uint32_t> without_repeats(std::span<const Vector3> points,
                                           const RunControl& control) {
  std::vector<std::uint32_t> kept;
  kept.reserve(points.size());
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    if (index % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    if (index == 0 || points[index] != points[index - 1]) {
      kept.push_back(index);
    }
  }
  return kept;
}

Leaf leaf_of(std::span<const Vector3> points, std::span<const std::uint32_t> members) {
  Leaf leaf;
  // Strays lie at the ends, and would cost the others their digits.
  std::array<double, leaf_size> values{};
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(members, values.begin(),
                           [&](std::uint32_t index) { return points[index][axis]; });
    const auto [low, high] = std::minmax(values.front(), values[members.size() - 1]);
    leaf.origin[axis] = std::clamp(values[members.size() / 2], low, high);
    leaf.offsets[axis].setConstant(std::numeric_limits<float>::infinity());
    for (int slot = 0; slot < std::ssize(members); ++slot) {
      leaf.offsets[axis][slot] = static_cast<float>(values[slot] - leaf.origin[axis]);
    }
  }
  std::ranges::copy(members, leaf.indices.begin());
  return leaf;
}

/// Puts the lower members first, along the widest axis of a sample, and returns their number.
std::size_t split(std::span<const Vector3> points, std::span<std::uint32_t> members, Node& node) {
  std::array<Vector3, 15> sample;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    sample[at] = points[members[(2 * at + 1) * members.size() / (2 * sample.size())]];
  }
  bounding_box(sample).sizes().maxCoeff(&node.axis);
  const auto coordinate = [&](std::uint32_t index) { return points[index].data()[node.axis]; };
  std::array<double, sample.size()> values{};
  std::ranges::transform(sample, values.begin(), [&](const Vector3& at) { return at[node.axis]; });
  std::ranges::nth_element(values, values.begin() + values.size() / 2);
  const double middle = values[values.size() / 2];

  std::size_t lower = 0;
  for (std::uint32_t& member : members) {
    const bool is_lower = coordinate(member) < middle;
    std::swap(member, members[lower]);
    lower += is_lower ? 1 : 0;
  }
  if (8 * std::min(lower, members.size() - lower) < members.size()) {
    lower = members.size() / 2;
    std::ranges::nth_element(members, members.begin() + static_cast<std::ptrdiff_t>(lower), {},
                             coordinate);
  }
  node.lower_end = -std::numeric_limits<double>::infinity();
  node.upper_start = std::numeric_limits<double>::infinity();
  for (const std::uint32_t member : members.first(lower)) {
    node.lower_end = std::max(node.lower_end, coordinate(member));
  }
  for (const std::uint32_t member : members.subspan(lower)) {
    node.upper_start = std::min(node.upper_start, coordinate(member));
  }
  return lower;
}

}  // namespace

struct PointTree::Index {
  Index(std::span<const Vector3> points, const RunControl& control) : box(bounding_box(points)) {
    std::vector<std::uint32_t> members = without_repeats(points, control);
    leaves.reserve(members.size() / (leaf_size / 2) + 1);
    if (!members.empty()) {
      add(points, members, control);
    }
  }

  void add(std::span<const Vector3> points, std::span<std::uint32_t> members,
           const RunControl& control) {
    if (members.size() <= leaf_size) {
      nodes.push_back({.child = static_cast<std::uint32_t>(leaves.size())});
      leaves.push_back(leaf_of(points, members));
      return;
    }
    control.throw_if_cancelled();
    const std::size_t place = nodes.size();
    const std::size_t lower = split(points, members, nodes.emplace_back());
    add(points, members.first(lower), control);
    nodes[place].child = static_cast<std::uint32_t>(nodes.size());
    add(points, members.subspan(lower), control);
  }

  template <typename Result>
  void search(const Vector3& query, Result& result) const {
    if (nodes.empty()) {
      return;
    }
    Vector3 gaps = (box.min() - query).cwiseMax(query - box.max()).cwiseMax(0.0).cwiseAbs2();
    if (gaps.sum() < result.limit) {
      descend(0, query, gaps.sum(), gaps, result);
    }
  }

  /// `gaps` are the squared distances to the node's box along each axis, and `gap` is their sum.
  template <typename Result>
  void descend(std::uint32_t place, const Vector3& query, double gap, Vector3& gaps,
               Result& result) const {
    const Node& node = nodes[place];
    if (node.axis == Node::no_axis) {
      result.offer(leaves[node.child], leaves[node.child].squared_distances(query));
      return;
    }
    const double past_lower = query[node.axis] - node.lower_end;
    const double before_upper = node.upper_start - query[node.axis];
    const bool is_lower = past_lower < before_upper;
    descend(is_lower ? place + 1 : node.child, query, gap, gaps, result);
    const double across = std::max(past_lower, before_upper);
    const double before = gaps[node.axis];
    if (const double wider = gap - before + across * across; wider < result.limit) {
      gaps[node.axis] = across * across;
      descend(is_lower ? node.child : place + 1, query, wider, gaps, result);
      gaps[node.axis] = before;
    }
  }

  Box3 box;
  std::vector<Node> nodes;
  std::vector<Leaf> leaves;
};

PointTree::PointTree(std::span<const Vector3> points, const RunControl& control)
    : index_(std::make_shared<const Index>(points, control)) {}

std::size_t PointTree::nearest_few(const Vector3& query, std::span<std::uint32_t> found) const {
  std::array<float, 64> few;
  std::vector<float> many(found.size() > few.size() ? found.size() : 0);
  NearestFew result{found, many.empty() ? std::span(few).first(found.size()) : std::span(many)};
  if (!found.empty()) {
    index_->search(query, result);
  }
  return result.count;
}

std::optional<std::uint32_t> PointTree::nearest(const Vector3& query, double max_distance) const {
  NearestOne result{.limit = max_distance * max_distance};
  index_->search(query, result);
  if (result.leaf == nullptr) {
    return std::nullopt;
  }
  const auto slot = std::ranges::find(result.squares, static_cast<float>(result.limit));
  return result.leaf->indices[static_cast<std::size_t>(slot - result.squares.begin())];
}

}  // namespace certalign::surface
