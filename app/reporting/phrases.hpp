#pragma once

#include <cstdint>
#include <string>

#include "engine/run/report.hpp"

namespace certalign::reporting {

// What every kind of report needs.

std::string today();

/// Without the folders of its paths, which are nobody else's business. It has the shell's own line
/// breaks, since a page's would spoil a copy.
std::string command_for_report(const std::string& command);

std::uint32_t ink_of(Verdict verdict);

}  // namespace certalign::reporting
