#include "widgets/theme.hpp"

#include <QRegularExpression>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "engine/measure/deviation.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

Theme::Theme(ThemeChoice chosen) : choice(std::move(chosen)) {
  const auto shade = [this](QRgb light, QRgb dark) { return QColor(choice.dark ? dark : light); };
  window = shade(0xf3f4f6, 0x22252b);
  surface = shade(0xffffff, 0x191b20);
  text = shade(0x1c2128, 0xe6e9ee);
  muted = shade(0x5f6875, 0x9aa3b0);
  grid = shade(0xdfe3e8, 0x353a43);
  accent = shade(0x2167d1, 0x5b9cf5);
  good = shade(0x14803c, 0x4cd07d);
  warning = shade(0xa15c00, 0xf0b03c);
  bad = shade(0xc62a2f, 0xff7373);

  scene_top = shade(0xfcfdfe, 0x272c35);
  scene_bottom = shade(0xe2e7ee, 0x111318);
  source = shade(0xf5ae3d, 0xf5b04a);
  target = shade(0x5c9ded, 0x5fa3f2);
  inlier = shade(0x09a544, 0x35e072);
  outlier = shade(0xe02d3c, 0xff4d5a);
  near_miss = shade(0xf2c200, 0xffdd44);
  undecided = shade(0x6f7885, 0x9aa3b0);
  selection = shade(0xb517d8, 0xf48cff);

  cost = shade(0xd9730d, 0xf5a04a);
  bound = accent;

  if (choice.colour_blind) {
    // Blue against vermilion, after Okabe and Ito. The clouds give up those hues to the pairs.
    inlier = good = shade(0x0058b8, 0x56b4e9);
    outlier = bad = shade(0xd55e00, 0xf07f2e);
    source = shade(0xe8d66b, 0xf0e442);
    target = shade(0xaab0bd, 0xa4a9b6);
    selection = text;
  }
}

QPalette Theme::palette() const {
  const QColor button = choice.dark ? window.lighter(135) : surface;
  QPalette colours(button, window);
  colours.setColor(QPalette::Base, surface);
  colours.setColor(QPalette::AlternateBase, mixed(surface, window, 0.6));
  colours.setColor(QPalette::ToolTipBase, surface);
  colours.setColor(QPalette::Mid, grid);
  colours.setColor(QPalette::Highlight, accent);
  colours.setColor(QPalette::HighlightedText, surface);
  colours.setColor(QPalette::Link, accent);
  colours.setColor(QPalette::PlaceholderText, muted);
  colours.setColor(QPalette::Disabled, QPalette::PlaceholderText, mixed(muted, window, 0.45));
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    colours.setColor(role, text);
    colours.setColor(QPalette::Disabled, role, mixed(text, window, 0.6));
  }
  return colours;
}

QString Theme::in_palette(QString words) const {
  if (choice.colour_blind) {
    for (const auto& [usual, own] : {std::pair("green", "blue"),
                                     {"red", "orange"},
                                     {"purple", choice.dark ? "white" : "black"}}) {
      words.replace(QRegularExpression(QString("\\b%1\\b").arg(usual)), own);
    }
  }
  return words;
}

QString Theme::length(double value) const { return length_label(value, choice.unit); }

QString Theme::in_unit(const QString& title) const { return with_unit(title, choice.unit); }

QColor colour_along(std::span<const QColor> stops, double share) {
  const double place =
      (share > 0.0 ? std::min(share, 1.0) : 0.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mixed(stops[below], stops[below + 1], place - static_cast<double>(below));
}

QColor ramp_colour(double share) {
  static const std::array<QColor, 9> stops{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                           0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  // Its darkest end would vanish against the dark theme.
  return colour_along(stops, std::lerp(0.15, 1.0, share > 0.0 ? share : 0.0));
}

QColor deviation_colour(double share) {
  static const std::vector<QColor> stops(measure::deviation_ramp.begin(),
                                         measure::deviation_ramp.end());
  return colour_along(stops, share);
}

QColor class_colour(std::size_t place) {
  static constexpr std::array<QRgb, 12> colours{0x9aa3b0, 0xb9814a, 0x4caf50, 0x3f7fd9,
                                                0xe0483f, 0xf0c93c, 0x9b59c9, 0x35c4c4,
                                                0xf28ab8, 0x1f6b45, 0xf58f2a, 0x39408c};
  return colours.at(place % colours.size());
}

QColor with_alpha(QColor colour, double alpha) {
  colour.setAlphaF(static_cast<float>(std::clamp(alpha, 0.0, 1.0)));
  return colour;
}

QColor mixed(const QColor& from, const QColor& to, double share) {
  const auto between = [share](int first, int second) {
    return qRound(first + share * (second - first));
  };
  return {between(from.red(), to.red()), between(from.green(), to.green()),
          between(from.blue(), to.blue()), between(from.alpha(), to.alpha())};
}

}  // namespace certalign::widgets
