#include "engine/io/text/words.hpp"

#include <array>
#include <bit>
#include <cerrno>
#include <charconv>
#include <system_error>

namespace certalign::io {
namespace {

/// The bytes of the first character, or 0 if it is a control character or not UTF-8.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  const auto length = static_cast<std::size_t>(std::countl_one(byte(0)));
  if (length == 0) {
    return byte(0) >= 0x20 && byte(0) != 0x7F ? 1 : 0;
  }
  if (byte(0) < 0xC2 || length > 4 || length > text.size()) {
    return 0;
  }
  for (std::size_t at = 1; at < length; ++at) {
    if (std::countl_one(byte(at)) != 1) {
      return 0;
    }
  }
  return byte(0) == 0xC2 && byte(1) < 0xA0 ? 0 : length;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

std::string as_clause(std::string_view sentence) {
  return std::string(sentence).replace(0, 1, lower_case(sentence.substr(0, 1)));
}

std::string system_cause() { return as_clause(std::generic_category().message(errno)); }

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::optional<std::uint64_t> parse_count(std::string_view word) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), count);
  if (error != std::errc() || end != word.data() + word.size()) {
    return std::nullopt;
  }
  return count;
}

std::string extension_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string().erase(0, 1));
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    if (length > 0) {
      safe += text.substr(0, length);
    } else {
      safe += text.front() == '\t' ? ' ' : '?';
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return safe;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    const std::size_t special = std::string_view("<>&").find(letter);
    escaped += special == std::string_view::npos ? std::string(1, letter)
                                                 : std::array{"&lt;", "&gt;", "&amp;"}.at(special);
  }
  return escaped;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  return "'" + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

}  // namespace certalign::io
