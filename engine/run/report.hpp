#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/candidate.hpp"
#include "engine/run/measures.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/run/solution.hpp"

namespace certalign::inline run {

/// Whether to trust a pose, which is a different question from whether it is optimal.
enum class Verdict : std::uint8_t {
  clear,
  ambiguous,  ///< It may be right, but the evidence is weak, or another pose fits too.
  none,       ///< It is probably wrong.
};

constexpr std::string_view name_of(Verdict verdict) {
  if (verdict == Verdict::clear) {
    return "clear";
  }
  return verdict == Verdict::ambiguous ? "ambiguous" : "none";
}

/// The best distant pose: by the clouds if they gave the verdict, and else by the pairs that the
/// winner leaves far from aligned.
struct Rival {
  Pose pose;
  double score = 0.0;  ///< By the same measure.
};

/// One of the measures that moved the probability most.
struct DecidingMeasure {
  std::string name;       ///< As in the model's table.
  std::string text;       ///< Its value in words.
  double log_odds = 0.0;  ///< Positive if it speaks for the pose.
};

struct Assessment {
  Verdict verdict = Verdict::none;
  std::string reason;  ///< One plain sentence.
  std::optional<Rival> rival;
  double rival_ratio = 0.0;
  std::string advice;  ///< What to do next.
  /// That the pose is right. Empty if no clouds verified it.
  std::optional<double> probability;
  std::vector<DecidingMeasure> deciding_measures;
};

struct CloudFacts {
  std::string path;  ///< Left to the caller. Empty for a cloud that came from no file.
  std::size_t points = 0;
};

struct StageSeconds {
  double total = 0.0;
  double read = 0.0;
  double match = 0.0;
  double first_pose = 0.0;  ///< Counted from the end of reading.
  double solve = 0.0;
  double refine = 0.0;
};

/// How far a pose lies from a known true one.
struct TruthErrors {
  double rotation_degrees = 0.0;
  double translation = 0.0;
  double scale = 0.0;      ///< Relative.
  double precision = 0.0;  ///< The share of the inliers that are true ones.
  double recall = 0.0;     ///< The share of the true inliers that were found.
};

/// What two clouds say of a pose as it stands.
struct Opinion {
  Verdict verdict = Verdict::none;
  std::string reason;
  double overlap = 0.0;
  std::optional<Deviation> deviation;
  std::optional<double> probability;
};

/// Another program's pose, measured on the same pairs.
struct Audit {
  Pose pose;
  Support support;
  double excess = 0.0;  ///< How far its cost lies above the solver's, in pairs.
  std::optional<Opinion> opinion;
};

/// Everything about one run. The window and the command line both show this.
struct Report {
  Settings settings;            ///< As they were asked for.
  double threshold = 0.0;       ///< As used.
  std::optional<double> voxel;  ///< As used; empty when the pairs were given.
  std::shared_ptr<const Correspondences> pairs;
  std::string pairs_origin;  ///< In words, which pairs the proof is about.

  Solution solution;
  Support support;        ///< Of `solution.pose`.
  Assessment assessment;  ///< Of `final_pose`.

  std::optional<CloudFacts> source;  ///< Empty without clouds, as are the next two.
  std::optional<CloudFacts> target;
  std::vector<Candidate> candidates;  ///< Best first.
  PoseOrigin pose_from = PoseOrigin::pairs;

  Pose final_pose;  ///< After ICP, which no proof covers.
  bool refined = false;
  std::optional<double> overlap;  ///< Of the final pose, from 0 to 1; empty without clouds.
  double rms = 0.0;               ///< Over the overlap, or over the inliers without clouds.

  std::optional<Deviation> deviation;
  std::optional<Volume> volume;            ///< Only on request.
  std::optional<Uncertainty> uncertainty;  ///< Only for a clear pose.

  std::optional<TruthErrors> errors;
  std::optional<Audit> audited;
  StageSeconds seconds;
};

}  // namespace certalign::inline run
