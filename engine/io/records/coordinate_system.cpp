#include "engine/io/records/coordinate_system.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string_view>

#include "engine/io/records/scalar.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

namespace {

/// Zero if the key is absent, or its system is the user's own.
unsigned epsg_code_in(const std::string& keys, unsigned wanted) {
  constexpr unsigned user_defined = 32767;
  for (std::size_t at = 8; at + 8 <= keys.size(); at += 8) {
    const auto code = load<std::uint16_t>(&keys[at + 6]);
    if (load<std::uint16_t>(&keys[at]) == wanted && load<std::uint16_t>(&keys[at + 2]) == 0) {
      return code == user_defined ? 0 : code;
    }
  }
  return 0;
}

constexpr std::uint16_t projected_key = 3072;
constexpr std::uint16_t geographic_key = 2048;

/// From "EPSG:25832", or from the authority of the first horizontal system in well-known text.
unsigned epsg_code_of(const std::string& text) {
  const auto number_from = [&](std::size_t at) {
    at = std::min(text.find_first_of("0123456789", at), text.size());
    unsigned code = 0;
    std::from_chars(text.data() + at, text.data() + text.size(), code);
    return code;
  };
  if (lower_case(text).starts_with("epsg:")) {
    return number_from(0);
  }
  const int own_depth = text.starts_with("COMP") ? 3 : 2;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += text[at] == '[' ? 1 : 0;
    depth -= text[at] == ']' ? 1 : 0;
    if (depth == own_depth && text.compare(at, 7, "[\"EPSG\"") == 0) {
      return number_from(at);
    }
  }
  return 0;
}

}  // namespace

unsigned CoordinateSystem::epsg_code() const {
  if (!wkt.empty()) {
    return epsg_code_of(wkt);
  }
  const unsigned projected = epsg_code_in(geo_tiff[0], projected_key);
  return projected != 0 ? projected : epsg_code_in(geo_tiff[0], geographic_key);
}

bool CoordinateSystem::differs_from(const CoordinateSystem& other) const {
  if (empty() || other.empty()) {
    return false;
  }
  return epsg_code() != 0 && other.epsg_code() != 0 ? epsg_code() != other.epsg_code()
                                                    : name() != other.name();
}

CoordinateSystem CoordinateSystem::with_keys() const {
  CoordinateSystem made{has_wkt() ? wkt : "", geo_tiff};
  const unsigned code = epsg_code();
  const bool is_projected =
      has_wkt() ? wkt.find("PROJ") != std::string::npos : code < 4000 || code > 4999;
  if (geo_tiff[0].empty() && code > 0 && code < 32767 && is_projected) {
    // A directory of two keys: the model is a projection, and this is its code.
    for (const unsigned word :
         {1U, 1U, 0U, 2U, 1024U, 0U, 1U, 1U, unsigned{projected_key}, 0U, 1U, code}) {
      append_little_endian(made.geo_tiff[0], static_cast<std::uint16_t>(word));
    }
  }
  return made;
}

std::string CoordinateSystem::name() const {
  for (const unsigned key : {projected_key, geographic_key}) {
    if (const unsigned code = epsg_code_in(geo_tiff[0], key); code != 0 && wkt.empty()) {
      return "EPSG:" + std::to_string(code);
    }
  }
  // The first quoted words of well-known text are its name.
  std::string_view text = wkt.empty() ? geo_tiff[2] : wkt;
  text.remove_prefix(text.find('"') + 1);
  text = text.substr(0, text.find_first_of(std::string_view("\"|\0", 3))).substr(0, 80);
  return text.empty() ? "unnamed" : printable(text);
}

}  // namespace certalign::io
