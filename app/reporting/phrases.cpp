#include "app/reporting/phrases.hpp"

#include <algorithm>
#include <array>
#include <ctime>
#include <filesystem>
#include <span>
#include <vector>

#include "engine/flags/setting_flags.hpp"

namespace certalign::reporting {
namespace {

/// Undoes `flags::shell_command`.
std::vector<std::string> words_of(const std::string& command) {
  std::vector<std::string> words(1);
  bool is_quoted = false;
  bool is_escaped = false;
  for (const char letter : command) {
    const bool is_plain = is_escaped || (is_quoted && letter != '\'');
    if (is_plain || std::string_view(" '\\").find(letter) == std::string_view::npos) {
      words.back() += letter;
    } else if (letter == ' ') {
      words.emplace_back();
    }
    is_quoted = is_quoted != (letter == '\'' && !is_escaped);
    is_escaped = letter == '\\' && !is_plain;
  }
  return words;
}

/// A path may follow "--flag=" or "1,2,". Two files of one name keep their last folders.
std::string without_folders(const std::string& word, std::span<const std::string> all) {
  const std::size_t slash = word.find('/');
  const std::size_t start = slash == std::string::npos ? 0 : word.find_last_of("=,", slash) + 1;
  const std::filesystem::path path =
      word.substr(start, word.find_last_not_of('/') + 1 - std::min(start, word.size()));
  std::error_code unknown;
  if (slash == std::string::npos || !std::filesystem::is_directory(path.parent_path(), unknown)) {
    return word;
  }
  const bool has_twin = std::ranges::any_of(all, [&](const std::string& other) {
    return other != word && std::filesystem::path(other).filename() == path.filename();
  });
  const std::string name =
      (has_twin ? path.parent_path().filename() / path.filename() : path.filename()).string();
  return word.substr(0, start) + (name.starts_with('-') ? "./" : "") + name;
}

}  // namespace

std::string today() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::string text(32, '\0');
  text.resize(
      std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M UTC", gmtime_r(&now, &parts)));
  return text;
}

std::string command_for_report(const std::string& command) {
  const std::vector<std::string> words = words_of(command);
  std::string text = words.front();
  for (const std::string& word : std::span(words).subspan(1)) {
    const std::string quoted = flags::shell_command(std::array{without_folders(word, words)});
    const std::size_t line = text.size() - (text.rfind('\n') + 1);
    text += (line + quoted.size() > 90 ? " \\\n  " : " ") + quoted;
  }
  return text;
}

std::uint32_t ink_of(Verdict verdict) {
  return std::array{0x14803cU, 0xa35b00U, 0xc0262dU}.at(static_cast<std::size_t>(verdict));
}

}  // namespace certalign::reporting
