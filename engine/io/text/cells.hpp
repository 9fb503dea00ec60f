#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certalign::io {

enum class Separator : std::uint8_t {
  semicolon,
  tab,
  bar,
  comma,
  blanks,
  any,  ///< Runs of blanks, commas and semicolons.
};

/// Whether two separators in a row leave an empty cell between them.
constexpr bool keeps_empty_cells(Separator separator) { return separator < Separator::blanks; }

using Cells = std::vector<std::string_view>;

/// Replaces `cells` with the line's, trimmed and unquoted, up to a `#` comment.
/// It stops one past limits::fields.
void split_cells(std::string_view line, Separator separator, Cells& cells);

/// The cells as texts, in which a doubled quote has become one.
std::vector<std::string> unquoted(const Cells& cells);

/// One line of CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_row(std::span<const std::string> cells);

std::size_t count_numbers(const Cells& cells);

/// The separator under which the most lines have `least_numbers`, and no cell holds several.
Separator find_separator(std::span<const std::string_view> lines, std::size_t least_numbers);

}  // namespace certalign::io
