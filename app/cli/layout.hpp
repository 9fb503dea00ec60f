#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace certalign::cli {

inline constexpr std::size_t terminal_width = 80;

/// Broken at blanks into lines of at most `width`, each after the first indented further.
std::string wrapped(std::string_view text, std::size_t width, std::size_t indent = 0);

/// A label in the margin and its text beside it, ending in a newline.
std::string labelled(std::string_view label, std::string_view text, std::size_t margin = 13);

/// Rows with their columns lined up.
std::string tabulated(const std::vector<std::vector<std::string>>& rows);

/// Writes to standard output. Throws FileError if that fails, as on a full disk.
void print(std::string_view text);

}  // namespace certalign::cli
