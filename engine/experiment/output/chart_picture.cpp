#include "engine/experiment/output/chart_picture.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/base/ticks.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::experiment {
namespace {

/// Mostly Okabe and Ito's, which colour-blind eyes tell apart.
constexpr std::array<std::uint32_t, 8> curve_colours{0x2a7fd4, 0xe08a00, 0x009e73, 0xcc5fa0,
                                                     0xd5501e, 0x35a9c9, 0x8a6fd1, 0x8c8c3a};
constexpr double letter_width = 7.0;

std::string pixels(double value) { return exact_text(std::round(10.0 * value) / 10.0); }

std::string colour_text(std::uint32_t colour) {
  std::string text = "#";
  for (int shift = 20; shift >= 0; shift -= 4) {
    text += "0123456789abcdef"[(colour >> shift) & 15];
  }
  return text;
}

/// Shares from 0 to 1, or else logarithmic over the values that it is given.
class Scale {
 public:
  explicit Scale(bool shows_shares) : shows_shares_(shows_shares) {}

  void include(double value) {
    if (value > 0.0 && std::isfinite(value)) {
      low_ = std::min(low_, std::log10(value) - 0.1);
      high_ = std::max(high_, std::log10(value) + 0.1);
    }
  }

  double share_of(double value) const {
    if (shows_shares_) {
      return 0.03 + 0.94 * value;
    }
    return value > 0.0 && low_ < high_
               ? std::clamp((std::log10(value) - low_) / (high_ - low_), 0.0, 1.0)
               : 0.0;
  }

  std::vector<double> ticks() const {
    return shows_shares_ ? std::vector{0.0, 0.25, 0.5, 0.75, 1.0}
                         : logarithmic_ticks(std::pow(10.0, low_), std::pow(10.0, high_), 6);
  }

  std::string label(double value) const {
    return shows_shares_ ? percent_text(value) : rounded_text(value, 2);
  }

 private:
  bool shows_shares_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

class ChartPainter {
 public:
  ChartPainter(const Chart& chart, const ChartStyle& style)
      : chart_(chart), style_(style), y_scale_(chart.shows_shares) {
    std::size_t longest = 0;
    for (const Curve& curve : chart.curves) {
      longest = std::max(longest, curve.name.size());
      for (const std::vector<ChartPoint>* points : {&curve.points, &curve.published}) {
        for (const ChartPoint& point : *points) {
          x_scale_.include(point.x);
          y_scale_.include(point.y.low);
          y_scale_.include(point.y.high);
        }
      }
    }
    const double names = std::min(letter_width * static_cast<double>(longest), 0.25 * style.width);
    const bool is_map = chart.kind == ChartKind::heat_map;
    left_ = is_map ? 36.0 + names : 68.0;
    right_ = style.width - (is_map ? 14.0 : 20.0 + names);
    bottom_ = style.height - 40.0;
  }

  ChartPicture picture() && {
    const std::string width = pixels(style_.width);
    const std::string height = pixels(style_.height);
    picture_.svg = R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + width + R"(" height=")" +
                   height + R"(" viewBox="0 0 )" + width + " " + height +
                   R"(" font-family="DejaVu Sans" font-size="11">)" + "\n";
    rectangle(0.0, 0.0, style_.width, style_.height, "fill='" + colour_text(style_.surface) + "'");
    draw_titles();
    if (chart_.kind == ChartKind::heat_map) {
      draw_heat_map();
    } else {
      draw_grid();
      for (std::size_t curve = 0; curve < chart_.curves.size(); ++curve) {
        draw_curve(curve);
      }
      label_curves();
    }
    picture_.svg += "</svg>\n";
    return std::move(picture_);
  }

 private:
  static constexpr double top = 44.0;

  static std::string stroke(std::uint32_t colour, double width) {
    return "fill='none' stroke='" + colour_text(colour) + "' stroke-width='" + pixels(width) + "'";
  }

  static std::uint32_t colour_of(std::size_t curve) {
    return curve_colours.at(curve % curve_colours.size());
  }

  void rectangle(double x, double y, double width, double height, const std::string& look) {
    picture_.svg += "<rect x='" + pixels(x) + "' y='" + pixels(y) + "' width='" + pixels(width) +
                    "' height='" + pixels(height) + "' " + look + "/>\n";
  }

  void line(const std::vector<std::array<double, 2>>& corners, const std::string& look) {
    picture_.svg += "<polyline points='";
    for (const auto& [x, y] : corners) {
      picture_.svg += pixels(x) + "," + pixels(y) + " ";
    }
    picture_.svg += "' " + look + "/>\n";
  }

  void circle(double x, double y, double radius, const std::string& look) {
    picture_.svg += "<circle cx='" + pixels(x) + "' cy='" + pixels(y) + "' r='" + pixels(radius) +
                    "' " + look + "/>\n";
  }

  void diamond(double x, double y, std::uint32_t colour) {
    line({{x - 7.0, y}, {x, y - 7.0}, {x + 7.0, y}, {x, y + 7.0}, {x - 7.0, y}},
         stroke(colour, 1.3));
  }

  /// `y` is the middle of the letters.
  void text(double x, double y, const std::string& words, std::uint32_t colour,
            const std::string& anchor, const std::string& look = {}) {
    picture_.svg += "<text x='" + pixels(x) + "' y='" + pixels(y + 4.0) + "' fill='" +
                    colour_text(colour) + "' text-anchor='" + anchor + "' " + look + ">" +
                    io::xml_escaped(words) + "</text>\n";
  }

  double column_width() const {
    return (right_ - left_) / static_cast<double>(std::max<std::size_t>(chart_.x_labels.size(), 1));
  }

  double x_of(double value) const {
    return left_ + (chart_.kind == ChartKind::time ? x_scale_.share_of(value) * (right_ - left_)
                                                   : (value + 0.5) * column_width());
  }

  double y_of(double value) const { return bottom_ - y_scale_.share_of(value) * (bottom_ - top); }

  void draw_titles() {
    text(10.0, 13.0, chart_.title, style_.text, "start", "font-weight='bold'");
    text(10.0, 28.0, chart_.note, style_.muted, "start");
    if (std::ranges::any_of(chart_.curves,
                            [](const Curve& one) { return !one.published.empty(); })) {
      diamond(style_.width - 84.0, 13.0, style_.muted);
      text(style_.width - 72.0, 13.0, "published", style_.muted, "start");
    }
    text(0.5 * (left_ + right_), style_.height - 11.0, chart_.x_title, style_.muted, "middle");
    text(-0.5 * (top + bottom_), 13.0, chart_.y_title, style_.muted, "middle",
         "transform='rotate(-90)'");
    double free_from = 0.0;
    for (std::size_t at = 0; at < chart_.x_labels.size(); ++at) {
      const double x = x_of(static_cast<double>(at));
      const double half = 0.5 * letter_width * static_cast<double>(chart_.x_labels[at].size());
      if (x - half >= free_from) {
        text(x, bottom_ + 12.0, chart_.x_labels[at], style_.text, "middle");
        free_from = x + half + 2.0;
      }
    }
  }

  void draw_grid() {
    for (const double tick : y_scale_.ticks()) {
      line({{left_, y_of(tick)}, {right_, y_of(tick)}}, stroke(style_.grid, 1.0));
      text(left_ - 6.0, y_of(tick), y_scale_.label(tick), style_.muted, "end");
    }
    for (const double tick :
         chart_.kind == ChartKind::time ? x_scale_.ticks() : std::vector<double>()) {
      line({{x_of(tick), top}, {x_of(tick), bottom_}}, stroke(style_.grid, 1.0));
      text(x_of(tick), bottom_ + 12.0, x_scale_.label(tick), style_.muted, "middle");
    }
  }

  /// Curves are set a little apart, so that equal values stay visible.
  double x_in(std::size_t curve, const ChartPoint& point) const {
    const auto count = static_cast<double>(chart_.curves.size());
    const double step =
        chart_.kind == ChartKind::time ? 0.0 : std::min(9.0, 0.6 * column_width() / count);
    return x_of(point.x) + step * (static_cast<double>(curve) - 0.5 * (count - 1.0));
  }

  void draw_curve(std::size_t curve) {
    const std::uint32_t colour = colour_of(curve);
    std::vector<std::array<double, 2>> corners;
    for (const ChartPoint& point : chart_.curves[curve].points) {
      const auto [x, y] = corners.emplace_back(std::array{x_in(curve, point), y_of(point.y.value)});
      line({{x, y_of(point.y.low)}, {x, y_of(point.y.high)}},
           stroke(colour, 1.5) + " stroke-opacity='0.45'");
      circle(x, y, 3.5, "fill='" + colour_text(colour) + "'");
      if (point.combination == style_.selected) {
        circle(x, y, 9.0, stroke(style_.text, 1.2));
      }
      picture_.marks.push_back({x, y, point.combination});
    }
    // Solvers are in no order, so no line runs through them.
    if (chart_.kind == ChartKind::curves && chart_.x_title != "solver" && corners.size() > 1) {
      line(corners, stroke(colour, 2.0));
    }
    for (const ChartPoint& point : chart_.curves[curve].published) {
      diamond(x_in(curve, point), y_of(point.y.value), colour);
    }
  }

  void label_curves() {
    constexpr double spacing = 13.0;
    std::vector<std::pair<double, std::size_t>> labels;
    for (std::size_t curve = 0; curve < chart_.curves.size(); ++curve) {
      if (!chart_.curves[curve].points.empty()) {
        labels.emplace_back(y_of(chart_.curves[curve].points.back().y.value), curve);
      }
    }
    std::ranges::sort(labels);
    double free_from = 0.0;
    for (std::size_t at = 0; at < labels.size(); ++at) {
      const double lowest = bottom_ - spacing * static_cast<double>(labels.size() - 1 - at);
      const double y = std::max(std::min(labels[at].first, lowest), free_from);
      text(right_ + 8.0, y, chart_.curves[labels[at].second].name, colour_of(labels[at].second),
           "start");
      free_from = y + spacing;
    }
  }

  void draw_heat_map() {
    const double width = column_width();
    const double height = (bottom_ - top) / static_cast<double>(chart_.curves.size());
    double y = top + 0.5 * height;
    for (const Curve& row : chart_.curves) {
      text(left_ - 6.0, y, row.name, style_.text, "end");
      for (const ChartPoint& point : row.points) {
        const double x = x_of(point.x);
        const bool is_selected = point.combination == style_.selected;
        rectangle(
            x - 0.5 * width + 1.0, y - 0.5 * height + 1.0, width - 2.0, height - 2.0,
            "fill='#1f63c6' fill-opacity='" + rounded_text(0.06 + 0.94 * point.y.value, 2) +
                (is_selected ? "' stroke-width='2' stroke='" + colour_text(style_.text) : "") +
                "'");
        if (width > 34.0 && height > 13.0) {
          text(x, y, percent_text(point.y.value), point.y.value > 0.6 ? 0xffffff : style_.text,
               "middle");
        }
        picture_.marks.push_back({x, y, point.combination});
      }
      y += height;
    }
  }

  const Chart& chart_;
  const ChartStyle& style_;
  Scale x_scale_{false};
  Scale y_scale_;
  double left_ = 0.0;
  double right_ = 0.0;
  double bottom_ = 0.0;
  ChartPicture picture_;
};

}  // namespace

ChartPicture draw_chart(const Chart& chart, const ChartStyle& style) {
  return ChartPainter(chart, style).picture();
}

}  // namespace certalign::experiment
