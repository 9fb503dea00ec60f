#include "engine/core/correspondences.hpp"

#include <algorithm>
#include <numeric>

namespace certalign {
namespace {

template <typename Value>
std::vector<Value> picked(const std::vector<Value>& values, std::span<const PairIndex> pairs) {
  std::vector<Value> result;
  if (!values.empty()) {
    result.reserve(pairs.size());
    for (const PairIndex pair : pairs) {
      result.push_back(values[pair]);
    }
  }
  return result;
}

}  // namespace

bool Correspondences::has_lines_or_planes() const {
  return std::ranges::any_of(primitives, [](Primitive kind) { return kind != Primitive::point; });
}

void Correspondences::add(const Vector3& from, const Vector3& to) {
  source.push_back(from);
  target.push_back(to);
  if (!primitives.empty()) {
    primitives.push_back(Primitive::point);
    directions.emplace_back(Vector3::Zero());
  }
}

Correspondences Correspondences::subset(std::span<const PairIndex> pairs) const {
  return {.source = picked(source, pairs),
          .target = picked(target, pairs),
          .primitives = picked(primitives, pairs),
          .directions = picked(directions, pairs),
          .noise_bounds = picked(noise_bounds, pairs)};
}

PairList all_pairs(std::size_t count) {
  PairList pairs(count);
  std::iota(pairs.begin(), pairs.end(), PairIndex{0});
  return pairs;
}

}  // namespace certalign
