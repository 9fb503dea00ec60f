#include "engine/geometry/correspondences.hpp"

#include <algorithm>
#include <numeric>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::inline geometry {

bool Correspondences::has_lines_or_planes() const {
  return std::ranges::any_of(primitives, [](Primitive kind) { return kind != Primitive::point; });
}

double Correspondences::typical_bound(double threshold) const {
  return noise_bounds.empty() ? threshold : quantile(noise_bounds, 0.5);
}

PairList Correspondences::rows_of(PairList pairs) const {
  PairIndex skipped = 0;
  for (PairIndex& pair : pairs) {
    while (skipped < unmeasured.size() && unmeasured[skipped] <= pair + skipped) {
      ++skipped;
    }
    pair += skipped;
  }
  return pairs;
}

void Correspondences::add(const Vector3& from, const Vector3& to) {
  source.push_back(from);
  target.push_back(to);
  if (!primitives.empty()) {
    primitives.push_back(Primitive::point);
    directions.emplace_back(Vector3::Zero());
  }
  if (!noise_bounds.empty()) {
    noise_bounds.push_back(typical_bound(0.0));
  }
}

Correspondences Correspondences::subset(std::span<const PairIndex> pairs) const {
  return {.source = entries_at(source, pairs),
          .target = entries_at(target, pairs),
          .primitives = entries_at(primitives, pairs),
          .directions = entries_at(directions, pairs),
          .noise_bounds = entries_at(noise_bounds, pairs)};
}

PairList all_pairs(std::size_t count) {
  PairList pairs(count);
  std::iota(pairs.begin(), pairs.end(), PairIndex{0});
  return pairs;
}

}  // namespace certalign::inline geometry
