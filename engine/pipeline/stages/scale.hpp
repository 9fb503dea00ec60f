#pragma once

#include <memory>
#include <vector>

#include "engine/pipeline/stages/downsample.hpp"

namespace certalign::pipeline {

/// For a similarity: target lengths over source lengths, nearly enough to thin both scans alike.
/// It tries the usual factors between units and then the ratio of the scans' sizes, and takes the
/// one that gives the most probable pose. Stop throws Cancelled.
double guess_scale(const DownsamplingInputs& inputs, const RunControl& control);

/// The same from pairs.
double guess_scale(const Correspondences& pairs, const RunControl& control);

/// The factors between units, 1 among them, under which neither scan is more than `most_ratio`
/// times the size of the other. The likeliest comes first.
std::vector<double> plausible_unit_factors(const Cloud& source, const Cloud& target,
                                           double most_ratio);

}  // namespace certalign::pipeline
