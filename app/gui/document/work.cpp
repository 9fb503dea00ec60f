#include "app/gui/document/work.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/synthetic/demos.hpp"

namespace certalign {
namespace {

template <typename Value>
std::vector<Value> entries_at(const std::vector<Value>& values,
                              const std::vector<std::size_t>& kept) {
  std::vector<Value> chosen;
  if (!values.empty()) {
    chosen.reserve(kept.size());
    for (const std::size_t index : kept) {
      chosen.push_back(values[index]);
    }
  }
  return chosen;
}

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
    throw UsageError("Pairs with lines or planes cannot be swapped: only points can be moved.");
  }
  auto turned = std::make_shared<Correspondences>(*pairs);
  std::swap(turned->source, turned->target);
  return turned;
}

}  // namespace

Scan Scan::of(const QString& name, const std::shared_ptr<const Cloud>& cloud,
              const ScanOrigin& origin) {
  return {.name = name, .origin = origin, .whole = cloud, .cloud = cloud};
}

Scan Scan::cropped(const std::optional<Box3>& box) const {
  Scan scan = of(name, whole, origin);
  if (!box) {
    return scan;
  }
  std::vector<std::size_t> kept;
  for (std::size_t index = 0; index < whole->size(); ++index) {
    if (box->contains(whole->points[index])) {
      kept.push_back(index);
    }
  }
  if (kept.empty()) {
    throw UsageError("The box holds no point of " + name.toStdString() + ". Make it larger.");
  }
  scan.crop = box;
  scan.cloud = std::make_shared<Cloud>(Cloud{.points = entries_at(whole->points, kept),
                                             .colours = entries_at(whole->colours, kept),
                                             .intensities = entries_at(whole->intensities, kept),
                                             .normals = entries_at(whole->normals, kept)});
  return scan;
}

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

bool Work::comes_from_files() const {
  return !source.origin.path.isEmpty() || !target.origin.path.isEmpty() || !pairs_path.isEmpty();
}

void Work::set_true_inliers(const PairList& inliers) {
  true_inliers.clear();
  for (const PairIndex pair : inliers) {
    true_inliers.push_back(key_of(*pairs, pair));
  }
  std::ranges::sort(true_inliers);
}

Work Work::swapped() const {
  Work other = *this;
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
         edits == other.edits && settings == other.settings;
}

Work work_of_demo(const std::string& name) {
  const Demo demo = make_demo(name);
  const auto entry = std::ranges::find(demo_table(), name, &DemoEntry::name);
  Work work{.title = QString::fromStdString(entry->title),
            .pairs = demo.pairs,
            .settings = demo.settings,
            .truth = demo.truth};
  if (demo.source) {
    const QString stem = QString::fromStdString(name);
    work.source = Scan::of(stem + " A", demo.source, {.demo = name, .demo_side = Side::source});
    work.target = Scan::of(stem + " B", demo.target, {.demo = name, .demo_side = Side::target});
  }
  return work;
}

}  // namespace certalign
