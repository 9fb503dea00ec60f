#include "engine/surface/tree_kernels.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/surface/tree_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "engine/surface/offset_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::surface::HWY_NAMESPACE {
namespace {

// Squared distances are compared as integers, whose order is the same.
using Keys = hn::RebindToSigned<Floats>;
using KeyLanes = hn::Vec<Keys>;

constexpr std::int32_t infinite_key =
    std::bit_cast<std::int32_t>(std::numeric_limits<float>::infinity());

HWY_INLINE Float3 offset_from(const Double3& origin, const double* query) {
  return {static_cast<float>(query[0] - origin[0]), static_cast<float>(query[1] - origin[1]),
          static_cast<float>(query[2] - origin[2])};
}

/// Without its sign bit, a query that is no number is farther than anything.
HWY_INLINE KeyLanes keys_of(Lanes x, Lanes y, Lanes z) {
  return hn::BitCast(Keys(), hn::Abs(dot(x, y, z, x, y, z)));
}

HWY_INLINE KeyLanes point_keys(const TreeLeaf& leaf, std::size_t at, const Float3& from) {
  const auto apart = [&](std::size_t axis) HWY_ATTR {
    return hn::Sub(hn::Load(Floats(), &leaf.offsets[axis][at]), hn::Set(Floats(), from[axis]));
  };
  return keys_of(apart(0), apart(1), apart(2));
}

HWY_INLINE std::int32_t least_lane(KeyLanes keys) {
  return hn::GetLane(hn::MinOfLanes(Keys(), keys));
}

/// Visits the children from the nearest box on, while they may hold a point within the limit.
template <typename Result>
void descend(TreeArrays tree, const TreeNode& node, const double* query, Result& result) {
  const Floats d;
  const Keys dk;
  constexpr std::int32_t child_bits = node_width - 1;
  const Float3 from = offset_from(node.origin, query);
  // A key's lowest bits give way to its child's place, which makes all keys differ.
  alignas(64) std::array<std::int32_t, node_width> keys;
  for (std::size_t at = 0; at < node_width; at += hn::Lanes(d)) {
    const auto gap = [&](std::size_t axis) HWY_ATTR {
      const Lanes place = hn::Set(d, from[axis]);
      return hn::Max(hn::Zero(d), hn::Max(hn::Sub(hn::Load(d, &node.lows[axis][at]), place),
                                          hn::Sub(place, hn::Load(d, &node.highs[axis][at]))));
    };
    hn::Store(hn::Or(hn::AndNot(hn::Set(dk, child_bits), keys_of(gap(0), gap(1), gap(2))),
                     hn::Iota(dk, static_cast<std::int32_t>(at))),
              dk, &keys[at]);
  }
  for (std::int32_t visited = -1;;) {
    KeyLanes least = hn::Set(dk, infinite_key);
    for (std::size_t at = 0; at < node_width; at += hn::Lanes(d)) {
      const KeyLanes some = hn::Load(dk, &keys[at]);
      least = hn::IfThenElse(hn::Gt(some, hn::Set(dk, visited)), hn::Min(some, least), least);
    }
    visited = least_lane(least);
    if ((visited & ~child_bits) >= result.limit) {
      return;
    }
    const std::uint32_t child = node.children[visited & child_bits];
    if ((child & TreeNode::leaf_bit) != 0) {
      result.offer(tree.leaves[child & ~TreeNode::leaf_bit], query);
    } else {
      descend(tree, tree.nodes[child], query, result);
    }
  }
}

struct NearestOne {
  std::int32_t limit = 0;
  const TreeLeaf* leaf = nullptr;

  HWY_INLINE void offer(const TreeLeaf& offered, const double* query) {
    const Float3 from = offset_from(offered.origin, query);
    KeyLanes least = hn::Set(Keys(), limit);
    for (std::size_t at = 0; at < leaf_size; at += hn::Lanes(Keys())) {
      least = hn::Min(least, point_keys(offered, at, from));
    }
    const std::int32_t key = least_lane(least);
    leaf = key < limit ? &offered : leaf;
    limit = key;
  }
};

std::uint32_t search_one(TreeArrays tree, const double* query, float squared_limit) {
  const Keys dk;
  NearestOne result{.limit = squared_limit > 0.0F ? std::bit_cast<std::int32_t>(squared_limit) : 0};
  descend(tree, tree.nodes[0], query, result);
  if (result.leaf == nullptr) {
    return no_point;
  }
  const Float3 from = offset_from(result.leaf->origin, query);
  KeyLanes first = hn::Set(dk, leaf_size - 1);
  for (std::size_t at = 0; at < leaf_size; at += hn::Lanes(dk)) {
    first = hn::IfThenElse(hn::Eq(point_keys(*result.leaf, at, from), hn::Set(dk, result.limit)),
                           hn::Min(first, hn::Iota(dk, static_cast<std::int32_t>(at))), first);
  }
  return result.leaf->indices[least_lane(first)];
}

/// Sorts by counting the nearer candidates of each, since insertion mispredicts most branches.
struct NearestFew {
  static constexpr std::size_t row_count = 5;
  static constexpr std::size_t most_unsorted = 16;
  static constexpr std::size_t row_length(std::size_t wanted) {
    return wanted + most_unsorted + leaf_size + kernel_padding;
  }

  NearestFew(std::size_t most, std::int32_t* room)
      : wanted(most),
        keys(room),
        indices(keys + row_length(most)),
        next_keys(indices + row_length(most)),
        next_indices(next_keys + row_length(most)),
        ranks(next_indices + row_length(most)) {}

  HWY_INLINE void offer(const TreeLeaf& leaf, const double* query) {
    const Keys dk;
    const Float3 from = offset_from(leaf.origin, query);
    for (std::size_t at = 0; at < leaf_size; at += hn::Lanes(dk)) {
      const KeyLanes some = point_keys(leaf, at, from);
      const auto near = hn::Lt(some, hn::Set(dk, limit));
      const auto own = hn::Load(hn::RebindToUnsigned<Keys>(), &leaf.indices[at]);
      hn::StoreU(hn::Compress(some, near), dk, keys + count);
      hn::StoreU(hn::Compress(hn::BitCast(dk, own), near), dk, indices + count);
      count += hn::CountTrue(dk, near);
    }
    // A limit that is a little out of date costs less than sorting for every leaf.
    if (count >= wanted + (sorted > 0 ? most_unsorted : 0)) {
      keep_nearest();
    }
  }

  /// Of two at the same distance, the one that came first stays first.
  void keep_nearest() {
    const Keys dk;
    for (std::size_t at = 0; at < count; at += hn::Lanes(dk)) {
      const KeyLanes own = hn::LoadU(dk, keys + at);
      const KeyLanes places = hn::Iota(dk, static_cast<std::int32_t>(at));
      const KeyLanes unsorted = hn::Set(dk, static_cast<std::int32_t>(sorted));
      const auto count_below = [&](KeyLanes rank, std::size_t other, KeyLanes bar) HWY_ATTR {
        return hn::IfThenElse(hn::Lt(hn::Set(dk, keys[other]), bar), hn::Add(rank, hn::Set(dk, 1)),
                              rank);
      };
      // Those that are sorted already know their ranks among themselves.
      KeyLanes rank = hn::Zero(dk);
      const KeyLanes above = hn::Add(own, hn::Set(dk, 1));
      for (std::size_t other = 0; other < sorted && at + hn::Lanes(dk) > sorted; ++other) {
        rank = count_below(rank, other, above);
      }
      rank = hn::IfThenElse(hn::Lt(places, unsorted), places, rank);
      KeyLanes place = unsorted;
      for (std::size_t other = sorted; other < count; ++other) {
        rank = count_below(rank, other, hn::IfThenElse(hn::Lt(place, places), above, own));
        place = hn::Add(place, hn::Set(dk, 1));
      }
      hn::StoreU(rank, dk, ranks + at);
    }
    for (std::size_t at = 0; at < count; ++at) {
      next_keys[ranks[at]] = keys[at];
      next_indices[ranks[at]] = indices[at];
    }
    std::swap(keys, next_keys);
    std::swap(indices, next_indices);
    count = std::min(count, wanted);
    sorted = count;
    limit = count == wanted ? keys[count - 1] : limit;
  }

  std::size_t wanted;
  std::size_t count = 0;
  std::size_t sorted = 0;
  std::int32_t limit = infinite_key;
  std::int32_t* keys;
  std::int32_t* indices;
  std::int32_t* next_keys;
  std::int32_t* next_indices;
  std::int32_t* ranks;
};

std::size_t search_few(TreeArrays tree, const double* query, std::span<std::uint32_t> found) {
  constexpr std::size_t usual_most = 64;
  std::array<std::int32_t, NearestFew::row_count * NearestFew::row_length(usual_most)> few;
  std::vector<std::int32_t> many(
      found.size() > usual_most ? NearestFew::row_count * NearestFew::row_length(found.size()) : 0);
  NearestFew result(found.size(), many.empty() ? few.data() : many.data());
  descend(tree, tree.nodes[0], query, result);
  if (result.sorted < result.count) {
    result.keep_nearest();
  }
  std::copy_n(result.indices, result.count, found.begin());
  return result.count;
}

}  // namespace
}  // namespace certalign::surface::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::surface {

HWY_EXPORT(search_one);
HWY_EXPORT(search_few);

std::uint32_t nearest_in_tree(TreeArrays tree, const double* query, float squared_limit) {
  return HWY_DYNAMIC_DISPATCH(search_one)(tree, query, squared_limit);
}

std::size_t nearest_few_in_tree(TreeArrays tree, const double* query,
                                std::span<std::uint32_t> found) {
  return HWY_DYNAMIC_DISPATCH(search_few)(tree, query, found);
}

}  // namespace certalign::surface
#endif
