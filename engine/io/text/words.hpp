#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace certalign::io {

// ASCII only, so that no locale changes them.

constexpr bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
std::string lower_case(std::string_view text);

/// A sentence with its first letter in lower case, to follow a colon.
std::string as_clause(std::string_view sentence);

/// What the last failed system call says, as a clause: "permission denied".
std::string system_cause();

constexpr std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

/// Removes the first blank-separated word from the text. Empty at its end.
constexpr std::string_view take_word(std::string_view& text) {
  text = trimmed(text);
  const auto length = static_cast<std::size_t>(std::ranges::find_if(text, is_blank) - text.begin());
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

/// Digits alone.
std::optional<std::uint64_t> parse_count(std::string_view word);

/// In lower case, without the dot.
std::string extension_of(const std::filesystem::path& path);

/// Valid UTF-8 with no control characters, which could steer a terminal.
std::string printable(std::string_view text);

/// Printable, and safe between XML's tags.
std::string xml_escaped(std::string_view text);

/// The start of some text from a file, printable and in quotes, for a message.
std::string excerpt(std::string_view text);

}  // namespace certalign::io
