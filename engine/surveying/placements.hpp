#pragma once

#include "engine/surveying/outcome.hpp"

namespace certalign::surveying {

/// The groups, and each scan where the assembly's trees put it, with its probability.
Survey placed(const SurveyInputs& site, const StatedPoses& stated, const Assembly& assembly);

/// Sets how far each scan now lies from its stated pose, and warns of whatever needs a look. A scan
/// whose place is in doubt loses its error bar, which knows nothing of other places. `links` name
/// stations.
void add_warnings(Survey& survey, const SurveyInputs& site, const StatedPoses& stated,
                  std::span<const Link> links);

}  // namespace certalign::surveying
