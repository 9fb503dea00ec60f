#pragma once

#include <array>
#include <string>

namespace certalign::io {

/// A file's coordinate reference system. It is carried along, never interpreted.
struct CoordinateSystem {
  std::string wkt;                      ///< Well-known text, or a code such as "EPSG:25832".
  std::array<std::string, 3> geo_tiff;  ///< GeoTIFF's keys, doubles and text, as LAS holds them.

  bool empty() const { return wkt.empty() && geo_tiff[0].empty(); }
  /// For people: "EPSG:25832", or the name in the text.
  std::string name() const;
  /// Of the horizontal system. Zero if it has none.
  unsigned epsg_code() const;
  /// Both are known, and they are not two ways of naming one system.
  bool differs_from(const CoordinateSystem& other) const;
  /// As GeoTIFF keys if it has none and has a projected system's code, and without text that is not
  /// well-known text.
  CoordinateSystem with_keys() const;
  bool has_wkt() const { return wkt.find('[') != std::string::npos; }

  bool operator==(const CoordinateSystem&) const = default;
};

}  // namespace certalign::io
