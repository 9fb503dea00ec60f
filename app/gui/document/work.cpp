#include "app/gui/document/work.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/synthetic/demos.hpp"
#include "engine/synthetic/problem.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

PairKey key_of(const Vector3& source, const Vector3& target) {
  return {source.x(), source.y(), source.z(), target.x(), target.y(), target.z()};
}

PairKey key_of(const Correspondences& pairs, std::size_t pair) {
  return key_of(pairs.source[pair], pairs.target[pair]);
}

void append_pair(Correspondences& pairs, const PairKey& pair) {
  pairs.add({pair[0], pair[1], pair[2]}, {pair[3], pair[4], pair[5]});
}

bool PairEdits::is_off(const PairKey& pair) const {
  return std::ranges::binary_search(switched_off, pair) ||
         (picked_only && std::ranges::find(picked, pair) == picked.end());
}

void PairEdits::set_off(const std::vector<PairKey>& pairs, bool off) {
  std::vector<PairKey> named = pairs;
  std::ranges::sort(named);
  named.erase(std::unique(named.begin(), named.end()), named.end());
  std::vector<PairKey> merged;
  if (off) {
    std::ranges::set_union(switched_off, named, std::back_inserter(merged));
  } else {
    std::ranges::set_difference(switched_off, named, std::back_inserter(merged));
  }
  switched_off = std::move(merged);
}

Correspondences PairEdits::applied_to(const Correspondences& pairs) const {
  PairList kept;
  for (PairIndex pair = 0; pair < pairs.size() && !picked_only; ++pair) {
    if (!is_off(key_of(pairs, pair))) {
      kept.push_back(pair);
    }
  }
  Correspondences edited = pairs.subset(kept);
  for (const PairKey& pair : picked) {
    if (!is_off(pair)) {
      append_pair(edited, pair);
    }
  }
  return edited;
}

namespace {

std::vector<PairKey> reversed(std::vector<PairKey> pairs) {
  for (PairKey& pair : pairs) {
    std::ranges::rotate(pair, pair.begin() + 3);
  }
  return pairs;
}

std::shared_ptr<const Correspondences> reversed(
    const std::shared_ptr<const Correspondences>& pairs) {
  if (!pairs) {
    return nullptr;
  }
  if (pairs->has_lines_or_planes()) {
    throw UsageError(
        "Correspondences with lines or planes cannot be swapped: only points can be moved.");
  }
  auto turned = std::make_shared<Correspondences>(*pairs);
  std::swap(turned->source, turned->target);
  return turned;
}

}  // namespace

bool Work::comes_from_files() const {
  return !source.origin.path.isEmpty() || !target.origin.path.isEmpty() || !pairs_path.isEmpty();
}

std::optional<PairList> Work::true_inliers_among(const Correspondences& some) const {
  if (true_inliers.empty()) {
    return std::nullopt;
  }
  PairList inliers = all_pairs(some.size());
  std::erase_if(inliers, [&](PairIndex pair) {
    return !std::ranges::binary_search(true_inliers, key_of(some, pair));
  });
  return inliers;
}

Vector3 Work::source_centre() const {
  if (pairs) {
    return centroid(pairs->source);
  }
  return source.cloud ? centroid(sample_of(source.cloud->points, 10'000)) : Vector3::Zero();
}

Scan Work::stable_part() const {
  std::vector<measure::Region> regions = source.cuts;
  if (stable) {
    regions.push_back(*stable);
  }
  return source.trimmed(source.crop, regions);
}

Work Work::with_scans(const Scan& new_source, const Scan& new_target) const {
  Work other = *this;
  other.source = new_source;
  other.target = new_target;
  other.edits.pinned = nullptr;
  return other;
}

Work Work::swapped() const {
  Work other = *this;
  other.stable.reset();
  other.inspection.section.reset();
  other.inspection.ruler.clear();
  std::swap(other.source, other.target);
  other.pairs = reversed(pairs);
  other.pairs_path.clear();
  other.edits.pinned = reversed(edits.pinned);
  other.edits.picked = reversed(edits.picked);
  other.edits.switched_off = reversed(edits.switched_off);
  other.true_inliers = reversed(true_inliers);
  std::ranges::sort(other.edits.switched_off);
  std::ranges::sort(other.true_inliers);
  if (truth) {
    other.truth = truth->inverse();
  }
  if (start) {
    other.start = start->inverse();
  }
  if (audited) {
    other.audited = audited->inverse();
  }
  return other;
}

bool Work::has_inputs_of(const Work& other) const {
  return source.whole == other.source.whole && target.whole == other.target.whole &&
         pairs == other.pairs;
}

bool Work::runs_like(const Work& other) const {
  return has_inputs_of(other) && source == other.source && target == other.target &&
         edits == other.edits && settings == other.settings && start == other.start &&
         stable == other.stable;
}

Work work_of_problem(const synthetic::Problem& problem) {
  Work work{.pairs = std::make_shared<Correspondences>(problem.pairs),
            .settings = {.motion = problem.model.motion,
                         .axis = problem.model.axis,
                         .threshold = problem.threshold},
            .truth = problem.truth};
  for (const PairIndex pair : problem.inliers) {
    work.true_inliers.push_back(key_of(problem.pairs, pair));
  }
  std::ranges::sort(work.true_inliers);
  return work;
}

Work work_of_demo(const std::string& name) {
  const synthetic::Demo demo = synthetic::make_demo(name);
  const auto entry = std::ranges::find(synthetic::demo_table(), name, &synthetic::DemoEntry::name);
  Work work{.title = widgets::qt_text(entry->title),
            .pairs = demo.pairs,
            .settings = demo.settings,
            .truth = demo.truth};
  if (demo.source) {
    const QString stem = widgets::qt_text(name);
    work.source =
        Scan::of(stem + " A", demo.source, {.demo = name, .demo_side = widgets::CloudRole::source});
    work.target =
        Scan::of(stem + " B", demo.target, {.demo = name, .demo_side = widgets::CloudRole::target});
  }
  return work;
}

}  // namespace certalign::gui
