#pragma once

#include <string>

namespace certalign::cli {

// The parts of the man pages, the completion and the manual that derive from the declarations.

std::string commands_roff();
std::string setting_flags_roff();
std::string commands_bash();
std::string setting_flags_bash();
std::string parameters_markdown();

}  // namespace certalign::cli
