#pragma once

#include <algorithm>

#include "engine/core/parameter.hpp"

namespace certalign {

/// The value of a choice whose words are declared in the order of an enumeration's values.
template <typename Enumeration>
Enumeration chosen(const ParameterValues& values, const Parameter& parameter) {
  return static_cast<Enumeration>(std::ranges::find(parameter.choices, values.text(parameter)) -
                                  parameter.choices.begin());
}

}  // namespace certalign
