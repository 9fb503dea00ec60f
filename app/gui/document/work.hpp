#pragma once

#include <QString>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "app/gui/document/scan.hpp"
#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/io/read_options.hpp"
#include "engine/measure/region.hpp"
#include "engine/run/settings/settings.hpp"
#include "widgets/scene/scene_options.hpp"

namespace certalign::synthetic {
struct Problem;
}  // namespace certalign::synthetic

namespace certalign::gui {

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

/// The first is for a unit that is not known.
inline constexpr std::array<std::string_view, 6> known_units{"", "m", "cm", "mm", "ft", "in"};

/// How the work is being looked at. It is saved and undone with the work, and no run depends on it.
struct Inspection {
  std::string unit;  ///< The target's.
  widgets::CloudColouring cloud_colouring = widgets::CloudColouring::role;
  std::string field;  ///< For the colouring by a field.
  widgets::PairColouring pair_colouring = widgets::PairColouring::state;
  widgets::PairFilter pair_filter = widgets::PairFilter::all;

  std::optional<double> range;            ///< Of the deviation's colours.
  std::optional<double> tolerance;        ///< The upper limit.
  std::optional<double> lower_tolerance;  ///< Without it, the tolerance holds both ways.
  std::optional<double> reach;            ///< The largest distance that counts as a deviation.
  std::optional<measure::Slab> section;
  std::optional<widgets::ClippingBox> clipping_box;
  std::vector<widgets::PickedPoint> ruler;  ///< At most two.
  std::vector<widgets::PickedPoint> labels;
  std::optional<Pose> accepted;  ///< A result that the user decided to trust.
  std::string accepted_by;

  /// Empty unless the lower limit is below the upper.
  std::optional<ToleranceBand> tolerance_band() const {
    const double low = lower_tolerance.value_or(-tolerance.value_or(0.0));
    return tolerance > low ? std::optional(ToleranceBand{low, *tolerance}) : std::nullopt;
  }

  bool operator==(const Inspection&) const = default;
};

/// Everything that a run depends on. Copies share the clouds and pairs, so they are cheap, and
/// both the undo stack and the worker hold whole copies.
struct Work {
  QString title;
  Scan source;
  Scan target;
  std::shared_ptr<const Correspondences> pairs;  ///< Null when they come from matching the clouds.
  QString pairs_path;                            ///< A file that holds exactly `pairs`, or empty.
  io::ReadOptions pairs_options;
  PairEdits edits;
  Settings settings;
  std::optional<Pose> start;  ///< A pose adopted or set by hand, in place of solving.
  /// The part of the source that refines `start`. One with no outline is found from the scans.
  std::optional<measure::Region> stable;
  std::optional<Pose> audited;  ///< Another program's answer.
  std::optional<Pose> truth;
  std::vector<PairKey> true_inliers;  ///< Ascending. Empty where only the true pose is known.
  Inspection inspection;

  Scan& scan(widgets::CloudRole role) {
    return role == widgets::CloudRole::source ? source : target;
  }
  const Scan& scan(widgets::CloudRole role) const {
    return role == widgets::CloudRole::source ? source : target;
  }
  /// The middle of the source's points or pairs, at which a rounded matrix is made exact.
  Vector3 source_centre() const;
  bool has_clouds() const { return source.cloud && target.cloud; }
  bool can_run() const { return has_clouds() || pairs; }
  bool empty() const { return !source.cloud && !target.cloud && !pairs; }
  bool edited_by_hand() const { return edits.by_hand() || is_trimmed(); }
  bool is_trimmed() const { return source.is_trimmed() || target.is_trimmed(); }
  bool finds_stable_part() const { return stable && stable->outline.empty(); }
  /// The source without what `stable` leaves out. Slow. Throws UsageError if nothing is left.
  Scan stable_part() const;
  bool comes_from_files() const;

  /// Which of these pairs are known to be right. Empty if that is not known.
  std::optional<PairList> true_inliers_among(const Correspondences& some) const;

  /// With other parts of the same two clouds.
  Work with_scans(const Scan& new_source, const Scan& new_target) const;
  /// Throws UsageError for pairs with lines or planes, which have no inverse.
  Work swapped() const;

  /// Whether a pose for the one means anything for the other.
  bool has_inputs_of(const Work& other) const;
  /// Whether a run on the one gives the same pose as on the other.
  bool runs_like(const Work& other) const;
};

Work work_of_problem(const synthetic::Problem& problem);

/// Slow: it scans the demo's scene. Throws UsageError for an unknown name.
Work work_of_demo(const std::string& name);

}  // namespace certalign::gui
