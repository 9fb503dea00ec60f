#pragma once

#include <cstdint>
#include <vector>

#include "tests/support/real/labelled_pair.hpp"

namespace certalign::test {

/// Copies of real pairs that are moved, cropped, cut apart or mismatched. Each seed gives others.
std::vector<Example> varied_examples(const std::vector<Example>& tables,
                                     const std::vector<Example>& sets, std::uint64_t seed);

/// Like offices, corridors, a symmetric room, yards and machined parts. Each seed gives others.
std::vector<Example> simulated_examples(std::uint64_t seed);

}  // namespace certalign::test
