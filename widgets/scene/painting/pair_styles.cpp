#include "widgets/scene/painting/pair_styles.hpp"

#include <QObject>
#include <algorithm>
#include <span>

#include "engine/geometry/fitting/cost.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr std::size_t most_lines_of_a_kind = 1200;

/// Pairs that share a row of the legend.
struct PairGroup {
  QString name;
  QColor colour;
  Emphasis emphasis = Emphasis::faint;
  bool follows_bar = false;  ///< Its pairs take their colours from the colour bar, if there is one.
  PairList pairs;
};

enum GroupPlace : std::uint8_t { off, undecided, beyond, missed, mistaken, within, lit };

std::vector<bool> flags_of(const PairList& chosen, std::size_t count) {
  std::vector<bool> flags(count);
  for (const PairIndex pair : chosen) {
    if (pair < count) {
      flags[pair] = true;
    }
  }
  return flags;
}

class InlierTest {
 public:
  explicit InlierTest(const Scene& scene)
      : scene_(scene),
        is_off_(flags_of(scene.switched_off, scene.pairs->size())),
        is_lit_(flags_of(scene.spotlight, scene.pairs->size())),
        is_true_(flags_of(scene.true_inliers.value_or(PairList()), scene.pairs->size())) {}

  bool by_truth() const { return wants(PairColouring::truth) && scene_.true_pose; }
  bool by_weight() const { return wants(PairColouring::weight) && !scene_.weights.empty(); }

  std::optional<ColourBar> bar() const {
    const Theme& theme = scene_.theme;
    const QColor middle = mixed(theme.undecided, theme.warning, theme.choice.colour_blind ? 0 : 1);
    if (by_weight()) {
      return ColourBar{QObject::tr("Weight"), {theme.outlier, middle, theme.inlier}};
    }
    if (wants(PairColouring::residual) && has_pose()) {
      return ColourBar{.title = QObject::tr("Residual"),
                       .stops = {theme.inlier, middle, theme.outlier},
                       .to = 2.0 * scene_.threshold,
                       .is_length = true};
    }
    return std::nullopt;
  }

  /// What the colour bar measures.
  double value(PairIndex pair) const {
    if (by_weight()) {
      return pair < scene_.weights.size() ? scene_.weights[pair] : 0.0;
    }
    return std::sqrt(
        rescaled_squared_residual(*scene_.pairs, pair, *scene_.pose, scene_.threshold));
  }

  /// Empty if the filter hides the pair.
  std::optional<GroupPlace> group(PairIndex pair) const {
    const bool is_inlier = has_pose() && !is_off_[pair] && fits(pair, *scene_.pose);
    if (scene_.options.pair_filter == (is_inlier ? PairFilter::outliers : PairFilter::inliers) &&
        has_pose()) {
      return std::nullopt;
    }
    if (is_off_[pair]) {
      return off;
    }
    if (!scene_.spotlight_name.isEmpty()) {
      return is_lit_[pair] ? lit : undecided;
    }
    if (by_truth()) {
      const std::array<GroupPlace, 4> places{beyond, mistaken, missed, within};
      return places.at((is_right(pair) ? 2 : 0) + (is_inlier ? 1 : 0));
    }
    if (by_weight()) {
      return value(pair) >= 0.5 ? within : beyond;
    }
    if (!has_pose()) {
      return undecided;
    }
    return is_inlier ? within : beyond;
  }

 private:
  bool wants(PairColouring colouring) const { return scene_.options.pair_colouring == colouring; }
  bool has_pose() const { return scene_.pose && scene_.threshold > 0.0; }
  bool fits(PairIndex pair, const Pose& pose) const {
    return rescaled_squared_residual(*scene_.pairs, pair, pose, scene_.threshold) <=
           scene_.threshold * scene_.threshold;
  }

  bool is_right(PairIndex pair) const {
    return scene_.true_inliers ? is_true_[pair] : fits(pair, *scene_.true_pose);
  }

  const Scene& scene_;
  std::vector<bool> is_off_;
  std::vector<bool> is_lit_;
  std::vector<bool> is_true_;
};

/// Indexed by GroupPlace.
std::array<PairGroup, 7> empty_groups(const Scene& scene, const InlierTest& inlier_test) {
  const Theme& theme = scene.theme;
  std::array<PairGroup, 7> groups{{
      {QObject::tr("Switched off"), theme.undecided},
      {scene.spotlight_name.isEmpty() ? QObject::tr("Correspondences") : QObject::tr("Others"),
       theme.undecided},
      {QObject::tr("Outliers"), theme.outlier, Emphasis::faint, true},
      {QObject::tr("Right, left out"), theme.warning, Emphasis::strong},
      {QObject::tr("Wrong, taken as inliers"), theme.outlier, Emphasis::strong},
      {QObject::tr("Inliers"), theme.inlier, Emphasis::strong, true},
      {scene.spotlight_name, theme.selection, Emphasis::strong},
  }};
  if (inlier_test.by_truth()) {
    groups[beyond].name = QObject::tr("Wrong, left out");
    groups[within].name = QObject::tr("Right inliers");
  } else if (inlier_test.by_weight()) {
    groups[beyond].name = QObject::tr("Weight below ½");
    groups[within].name = QObject::tr("Weight ½ or more");
  }
  return groups;
}

/// Some lines are bold enough to be followed by eye, so that each kind has its true share of the
/// ink. The rest are so faint that the clouds show through.
PairStyle line_style(const PairGroup& group, std::size_t line, std::size_t lines, std::size_t all) {
  const auto count = static_cast<double>(lines);
  const bool is_faint = group.emphasis == Emphasis::faint;
  const bool is_bold =
      line < std::max<std::size_t>(12, (is_faint ? 280 : 100) * group.pairs.size() / all);
  const double alpha = !is_bold   ? std::clamp(12.0 / static_cast<double>(all), 0.01, 0.2)
                       : is_faint ? std::clamp(3.0 / std::sqrt(count), 0.62, 0.9)
                                  : 0.95;
  const double width = is_faint ? std::clamp(8.0 / std::sqrt(count), 1.0, 1.5)
                                : std::clamp(12.0 / std::sqrt(count), 1.7, 2.0);
  return {.pair = group.pairs[line],
          .emphasis = group.emphasis,
          .colour = with_alpha(group.colour, alpha),
          .width = width};
}

LegendRow group_row(const PairGroup& group, std::size_t lines) {
  QString text = group.name + "  " + count_label(group.pairs.size());
  if (lines < group.pairs.size()) {
    text += QObject::tr(" (%1 drawn)").arg(count_label(lines));
  }
  return {group.colour, text, group.emphasis == Emphasis::faint ? 1.0 : 3.0};
}

void add_groups(const Scene& scene, std::vector<PairStyle>& styles, Legend& legend) {
  const InlierTest inlier_test(scene);
  auto groups = empty_groups(scene, inlier_test);
  const EvenOrder order(scene.pairs->size());
  std::size_t shown = 0;
  for (std::size_t i = 0; i < scene.pairs->size(); ++i) {
    const auto pair = static_cast<PairIndex>(order[i]);
    if (const auto place = inlier_test.group(pair)) {
      groups.at(*place).pairs.push_back(pair);
      ++shown;
    }
  }
  const std::optional<ColourBar> bar = inlier_test.bar();
  const auto first_row = static_cast<std::ptrdiff_t>(legend.rows.size());
  for (const PairGroup& group : groups) {
    if (group.pairs.empty()) {
      continue;
    }
    const std::size_t lines = std::min(group.pairs.size(), most_lines_of_a_kind);
    for (std::size_t line = 0; line < lines; ++line) {
      PairStyle style = line_style(group, line, lines, shown);
      if (bar && group.follows_bar) {
        style.colour =
            with_alpha(bar->colour_at(inlier_test.value(style.pair)), style.colour.alphaF());
      }
      styles.push_back(style);
    }
    legend.rows.insert(legend.rows.begin() + first_row, group_row(group, lines));
  }
  if (bar) {
    legend.bars.push_back(*bar);
  }
}

}  // namespace

std::vector<PairStyle> style_pairs(const Scene& scene, Legend& legend) {
  std::vector<PairStyle> styles;
  if (!scene.pairs) {
    return styles;
  }
  if (scene.options.pair_filter != PairFilter::none && !scene.hides_pairs()) {
    add_groups(scene, styles, legend);
  }
  const std::size_t selected = std::min(scene.selection.size(), most_lines_of_a_kind);
  for (const PairIndex pair : std::span(scene.selection).first(selected)) {
    if (pair < scene.pairs->size()) {
      styles.push_back(
          {pair, Emphasis::selected, scene.theme.selection, selected > 50 ? 1.5 : 3.0});
    }
  }
  return styles;
}

}  // namespace certalign::widgets
