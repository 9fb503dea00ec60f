#pragma once

#include <algorithm>
#include <optional>

#include "app/gui/document/work.hpp"

namespace certalign {

/// Which of these pairs the work knows to be right. Empty if it does not know.
inline std::optional<PairList> true_inliers_among(const Correspondences& pairs, const Work& work) {
  if (work.true_inliers.empty()) {
    return std::nullopt;
  }
  PairList inliers = all_pairs(pairs.size());
  std::erase_if(inliers, [&](PairIndex pair) {
    return !std::ranges::binary_search(work.true_inliers, key_of(pairs, pair));
  });
  return inliers;
}

}  // namespace certalign
