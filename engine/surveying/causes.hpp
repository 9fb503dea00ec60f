#pragma once

#include "engine/surveying/outcome.hpp"

namespace certalign::surveying {

/// Adds to the warning of each scan that is alone what is wrong with it, if anything: another
/// coordinate system, or what registering it on a few likely partners names. It tries only the
/// first few such scans. Stop throws Cancelled.
void explain_lone_scans(Survey& survey, const SurveyInputs& site, const RunControl& control);

}  // namespace certalign::surveying
