#include "engine/flags/settings_file.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::flags {
namespace {

using Json = nlohmann::ordered_json;

Json json_of_setting(const std::string& text) {
  const Json number = Json::parse(text, nullptr, false);
  return number.is_number() ? number : Json(text);
}

std::string text_of_scalar(const Json& value, const std::string& key) {
  if (value.is_structured()) {
    throw UsageError("The value of " + io::excerpt(key) +
                     " should be a number, a word or a list of numbers.");
  }
  if (value.is_boolean()) {
    return value.get<bool>() ? "on" : "off";
  }
  if (value.is_null()) {
    return std::string(automatic_text);
  }
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::string text_of_setting(const Json& value, const std::string& key) {
  if (!value.is_array()) {
    return text_of_scalar(value, key);
  }
  std::string text;
  for (const Json& entry : value) {
    text += (text.empty() ? "" : ",") + text_of_scalar(entry, key);
  }
  return text;
}

std::string with_dashes(std::string name) {
  std::ranges::replace(name, '_', '-');
  return io::printable(name);
}

}  // namespace

std::string settings_json(const Settings& settings) {
  Json json{{"solver", settings.solver}};
  for (const Parameter& parameter : common_parameters()) {
    if (const std::string text = setting_text(settings, parameter.name);
        text != parameter.default_text) {
      json[parameter.name] = json_of_setting(text);
    }
  }
  for (const auto& [name, text] : settings.solver_parameters.texts) {
    json["set"][name] = json_of_setting(text);
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Settings parse_settings(const std::string& text, Settings settings) {
  Json json;
  try {
    json = Json::parse(text, nullptr, true, true);
  } catch (const Json::exception& error) {
    const std::string cause = error.what();
    throw UsageError("It is not JSON: " + io::printable(cause.substr(cause.find("] ") + 2)) + ".");
  }
  if (!json.is_object() || (json.contains("set") && !json["set"].is_object())) {
    throw UsageError(
        R"(Settings are an object, such as {"threshold": 0.1, "set": {"prove": "off"}}.)");
  }
  if (json.contains("solver")) {
    apply_setting_flag(settings, "solver",
                       io::printable(text_of_setting(json["solver"], "solver")));
  }
  for (const auto& [key, value] : json.items()) {
    if (key == "set") {
      for (const auto& [name, own] : value.items()) {
        settings.solver_parameters.texts[with_dashes(name)] = text_of_setting(own, name);
      }
    } else if (key != "solver") {
      set_setting(settings, with_dashes(key), text_of_setting(value, key));
    }
  }
  return settings;
}

Settings read_settings(const std::filesystem::path& path, Settings settings) {
  return io::reading(path, {}, [&](io::InputFile& file) {
    constexpr std::uint64_t most_bytes = 1 << 16;
    if (file.size() > most_bytes) {
      file.fail("it is too large for a file of settings");
    }
    std::string text;
    std::size_t breaks = 0;
    io::LineReader lines(file);
    while (const std::optional<std::string_view> line = lines.next()) {
      // With the blank lines, so that an error names the right one.
      text.append(lines.line_number() - 1 - breaks, '\n');
      breaks = lines.line_number() - 1;
      text += *line;
    }
    try {
      return parse_settings(text, settings);
    } catch (const UsageError& error) {
      const std::string cause = io::as_clause(error.what());
      file.fail(cause.substr(0, cause.size() - (cause.ends_with('.') ? 1 : 0)));
    }
  });
}

}  // namespace certalign::flags
