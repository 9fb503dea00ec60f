#pragma once

#include <memory>
#include <optional>

#include "engine/measure/cloud/m3c2.hpp"
#include "engine/pipeline/inquiry.hpp"
#include "engine/pipeline/pipeline.hpp"

namespace certalign::pipeline {

// What can be done with a pose that is already known. Stop throws Cancelled.

/// The report with the deviation of every point of the source under its final pose. `changes`,
/// unless it is null, gets the M3C2 distance of each of the source's own points.
Report with_comparison(Report report, const std::shared_ptr<const Cloud>& source,
                       const std::shared_ptr<const Cloud>& target, const Inquiry& inquiry,
                       const RunControl& control = {}, measure::Changes* changes = nullptr);

/// The same with no search and no verdict. The report has no pairs.
Report compare_clouds(const std::shared_ptr<const Cloud>& source,
                      const std::shared_ptr<const Cloud>& target, const Pose& pose,
                      const Settings& settings, const Inquiry& inquiry = {},
                      const RunControl& control = {}, measure::Changes* changes = nullptr);

/// Judges the pose among its rivals, and leaves it where it is.
Opinion opinion_of(const std::shared_ptr<const Cloud>& source,
                   const std::shared_ptr<const Cloud>& target, const Pose& pose, Settings settings,
                   const RunControl& control = {});

/// As `register_from`, but only the `stable` part of the source takes part in refining, and gives
/// the error bar. The verdict and the deviation are about all of it.
Registration register_on_part(const std::shared_ptr<const Cloud>& source,
                              const std::shared_ptr<const Cloud>& stable,
                              const std::shared_ptr<const Cloud>& target, const Pose& start,
                              const Settings& settings, const RunControl& control = {},
                              const std::shared_ptr<const StageResults>& earlier = nullptr);

/// The same on the part that proves to be unchanged, starting from a registration of the whole.
Registration register_on_stable_part(const std::shared_ptr<const Cloud>& source,
                                     const std::shared_ptr<const Cloud>& target, const Pose& start,
                                     const Settings& settings, const RunControl& control = {});

}  // namespace certalign::pipeline
