#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

struct _cairo;

namespace certalign::reporting {

inline constexpr std::uint32_t ink = 0x1c2128;
inline constexpr std::uint32_t muted_ink = 0x5f6875;
inline constexpr std::uint32_t rule_ink = 0xd5d9df;

struct Area {
  double x = 0.0;
  double y = 0.0;
  double width = 0.0;
  double height = 0.0;
};

struct TextStyle {
  double size = 9.0;
  std::uint32_t colour = ink;
  bool is_bold = false;
  bool is_code = false;
  bool is_centred = false;
};

/// The few things that a report draws, through Cairo and Pango. Lengths are in points, and colours
/// are 0xRRGGBB. Failures throw FileError.
class Canvas {
 public:
  using Draw = std::function<void(Canvas&)>;
  static std::string png_of(double width, double height, const Draw& draw);
  static std::string pdf_of(const std::string& title, double width, double height,
                            const Draw& draw);

  void fill(const Area& area, std::uint32_t colour, double opacity = 1.0);
  /// Wraps at the area's width, and ignores its height.
  void write(const Area& area, const std::string& text, const TextStyle& style);
  double height_of(const std::string& text, double width, const TextStyle& style);
  /// Rows of pixels, from the top.
  void paint(const Area& area, std::span<const std::uint32_t> pixels, int columns);
  /// Draws with the origin there.
  void within(double x, double y, const Draw& draw);
  void next_page();

 private:
  explicit Canvas(_cairo* context) : context_(context) {}

  _cairo* context_;
};

}  // namespace certalign::reporting
