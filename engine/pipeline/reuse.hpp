#pragma once

#include <memory>
#include <optional>

#include "engine/pipeline/stages/measure.hpp"
#include "engine/pipeline/stages/propose.hpp"

namespace certalign::pipeline {

// The one place that decides what may be used again: a result whose inputs are equal.

template <typename Inputs, typename Result>
class LastResult {
 public:
  /// The last result if it came from these inputs, or else that of `stage`. One that `is_whole`
  /// refuses depends on the clock too, and is not kept.
  template <typename Stage, typename IsWhole>
  Result of(const Inputs& inputs, Stage stage, IsWhole is_whole) {
    if (inputs_ != inputs) {
      result_ = stage();
      inputs_ = is_whole(result_) ? std::optional(inputs) : std::nullopt;
    }
    return result_;
  }

  template <typename Stage>
  Result of(const Inputs& inputs, Stage stage) {
    return of(inputs, stage, [](const Result&) { return true; });
  }

 private:
  std::optional<Inputs> inputs_;
  Result result_{};
};

struct StageResults {
  LastResult<DownsamplingInputs, double> scale;
  LastResult<DownsamplingInputs, std::shared_ptr<const Scans>> scans;
  LastResult<ProposalInputs, std::shared_ptr<const Proposal>> proposal;
  LastResult<std::shared_ptr<const Proposal>, std::optional<assess::Cause>> cause;
  LastResult<std::shared_ptr<const Scans>, std::shared_ptr<const measure::SurfaceDistance>>
      surface_distance;
};

/// Whether the default solver would start from the matches' quick pose. Then showing that pose
/// shows the solver's work, and the clouds' opinion of it is one of the solver's.
bool starts_from_quick_pose(const Settings& settings, const Scans& scans);

/// The matches' quick pose, if the report poses the very same problem.
std::optional<Pose> known_first_pose(const Proposal& proposal, const Report& report);

}  // namespace certalign::pipeline
