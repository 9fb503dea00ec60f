#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/candidates/voting.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/nearest_grid.hpp"
#include "engine/verify/evidence.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::candidates {

/// A pose with this constraint strength has no rival close by.
inline constexpr double firm_constraint = 0.02;

/// ICP from a pose of the source.
Pose locally_refined(const Pose& pose, const surface::SurfacePair& surfaces,
                     const MotionModel& model, const RunControl& control = {});

/// ICP with a maximum distance that narrows, for a pose that may be several voxels off.
Pose coarsely_refined(const Pose& pose, const surface::SurfacePair& surfaces,
                      const MotionModel& model);

/// The pose hypotheses for two scans: verified, the most probable first, and no two alike. Each way
/// of adding some reports the new list as an event. Stop throws Cancelled, and the time limit cuts
/// a source short.
class Hypotheses {
 public:
  Hypotheses(std::shared_ptr<const surface::SurfacePair> surfaces, const MotionModel& model)
      : surfaces_(std::move(surfaces)), options_{.model = model} {}

  const surface::SurfacePair& surfaces() const { return *surfaces_; }
  const std::vector<Candidate>& ranked() const { return ranked_; }
  bool empty() const { return ranked_.empty(); }
  const Candidate& best() const { return ranked_.front(); }
  bool is_best(const Pose& pose) const { return !empty() && are_alike(pose, best().pose); }
  bool are_alike(const Pose& one, const Pose& other) const {
    return surfaces_->distance_between(one, other) < surfaces_->same_pose_distance();
  }

  /// Of the best, as its verdict would state it. Zero if there is none.
  double probability() const;

  /// The candidate with the evidence for its pose as it stands, on the same terms as the others.
  Candidate verified(Candidate candidate) const;
  /// The ranking with a verified candidate in the place of any that it repeats.
  std::vector<Candidate> ranked_with(const Candidate& candidate) const;

  /// Refines and verifies each of a few poses.
  void add(std::span<const Candidate> added, const RunControl& control);
  void add_votes(Effort effort, const RunControl& control);
  void add_random_starts(const RunControl& control);

  /// The best, moved both ways along its weakest motion: a closer fit, or the rivals in a corridor.
  void add_slides(const RunControl& control);
  /// The `twins_of` the best, which there must be.
  void add_twins(const RunControl& control);

 private:
  /// The best pose, moved each way along its weakest motion by a multiple of `same_pose_distance`.
  std::vector<Candidate> slid_by(double distance) const;
  /// Of many rough poses, the most likely first, only the most promising are added.
  void add_best_of(std::span<const Pose> poses, const std::string& method, Effort effort,
                   const surface::NearestGrid& grid, const RunControl& control);
  void add_as_they_are(std::vector<Candidate> added, const RunControl& control);

  std::shared_ptr<const surface::SurfacePair> surfaces_;
  verify::EvidenceOptions options_;
  std::shared_ptr<const surface::NearestGrid> grid_;
  std::vector<Candidate> ranked_;
};

}  // namespace certalign::candidates
