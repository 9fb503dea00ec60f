#pragma once

#include <QString>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/cloud.hpp"
#include "engine/core/correspondences.hpp"
#include "engine/core/pose.hpp"
#include "engine/core/settings.hpp"
#include "engine/io/read_options.hpp"

namespace certalign {

enum class Side : std::uint8_t { source, target };

/// Where a cloud came from: enough to get the same points again.
struct ScanOrigin {
  QString path;  ///< Absolute. Empty for a generated cloud.
  std::string checksum;
  ReadOptions options;
  std::string demo;  ///< The demo that generated it, and on which side.
  Side demo_side = Side::source;
};

struct Scan {
  QString name;
  ScanOrigin origin;
  std::shared_ptr<const Cloud> whole;
  std::optional<Box3> crop;
  std::shared_ptr<const Cloud> cloud;  ///< What the crop leaves of `whole`.

  static Scan of(const QString& name, const std::shared_ptr<const Cloud>& cloud,
                 const ScanOrigin& origin = {});

  /// Slow for a large cloud. Throws UsageError if the box holds no point.
  Scan cropped(const std::optional<Box3>& box) const;
  bool operator==(const Scan& other) const { return cloud == other.cloud; }
};

/// A pair named by its coordinates, source then target, so that an edit outlives any reordering.
using PairKey = std::array<double, 6>;

PairKey key_of(const Vector3& source, const Vector3& target);
PairKey key_of(const Correspondences& pairs, std::size_t pair);
void append_pair(Correspondences& pairs, const PairKey& pair);

struct PairEdits {
  std::vector<PairKey> picked;        ///< By hand, in the order of picking.
  std::vector<PairKey> switched_off;  ///< Ascending.
  bool picked_only = false;
  /// Matched pairs to use instead of matching again, which under other settings could give other
  /// pairs than those that were edited or compared.
  std::shared_ptr<const Correspondences> pinned;

  bool by_hand() const { return !picked.empty() || !switched_off.empty() || picked_only; }
  bool empty() const { return !by_hand() && !pinned; }
  bool is_off(const PairKey& pair) const;
  void set_off(const std::vector<PairKey>& pairs, bool off);
  Correspondences applied_to(const Correspondences& pairs) const;
  bool operator==(const PairEdits&) const = default;
};

/// Everything that a run depends on. Copies share the clouds and pairs, so they are cheap, and
/// both the undo stack and the worker hold whole copies.
struct Work {
  QString title;
  Scan source;
  Scan target;
  std::shared_ptr<const Correspondences> pairs;  ///< Null when they come from matching the clouds.
  QString pairs_path;                            ///< A file that holds exactly `pairs`, or empty.
  ReadOptions pairs_options;
  PairEdits edits;
  Settings settings;
  std::optional<Pose> audited;  ///< Another program's answer.
  std::optional<Pose> truth;
  std::vector<PairKey> true_inliers;  ///< Ascending. Empty where only the true pose is known.

  Scan& scan(Side side) { return side == Side::source ? source : target; }
  const Scan& scan(Side side) const { return side == Side::source ? source : target; }
  bool has_clouds() const { return source.cloud && target.cloud; }
  bool can_run() const { return has_clouds() || pairs; }
  bool empty() const { return !source.cloud && !target.cloud && !pairs; }
  bool edited_by_hand() const { return edits.by_hand() || source.crop || target.crop; }
  bool comes_from_files() const;

  /// `inliers` index `pairs`.
  void set_true_inliers(const PairList& inliers);

  /// Throws UsageError for pairs with lines or planes, which have no inverse.
  Work swapped() const;

  /// Whether a pose for the one means anything for the other.
  bool has_inputs_of(const Work& other) const;
  /// Whether a run on the one gives the same pose as on the other.
  bool runs_like(const Work& other) const;
};

/// Slow: it scans the demo's scene. Throws UsageError for an unknown name.
Work work_of_demo(const std::string& name);

}  // namespace certalign
