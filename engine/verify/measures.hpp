#pragma once

#include <span>
#include <string>
#include <string_view>

#include "engine/run/candidate.hpp"

namespace certalign::verify {

/// A member of `Evidence` that the model reads.
struct Measure {
  std::string_view name;  ///< In the model's table.
  double Evidence::* value;
  /// Words for the user, with `{}` where the value goes.
  std::string_view words;
  enum class Shown : std::uint8_t { percent, number } shown = Shown::percent;

  std::string text_for(const Evidence& evidence) const;
};

std::span<const Measure> measures();

}  // namespace certalign::verify
