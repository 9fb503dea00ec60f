#pragma once

#include <string_view>

namespace certalign {

/// "1.2.3".
std::string_view version();

}  // namespace certalign
