#pragma once

#include <string_view>

namespace certalign::io {

/// "1.2.3".
std::string_view version();

/// A line that names the formats and methods that a build may lack, and that this one has.
std::string_view build_text();

}  // namespace certalign::io
