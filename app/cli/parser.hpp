#pragma once

#include <span>
#include <string>

#include "app/cli/command.hpp"

namespace certalign::cli {

struct Request {
  const Command* command = nullptr;  ///< Null where `text`, the help or the version, is all.
  Invocation invocation;
  std::string text;
};

/// Throws UsageError.
Request parse_request(std::span<const Command> commands, int argc, const char* const* argv);

}  // namespace certalign::cli
