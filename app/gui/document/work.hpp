#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/gui/document/inspection.hpp"
#include "app/gui/document/pair_edits.hpp"
#include "app/gui/document/scan.hpp"
#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/io/read_options.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::synthetic {
struct Problem;
}  // namespace certalign::synthetic

namespace certalign::gui {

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
