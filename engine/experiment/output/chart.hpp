#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/paper_figures.hpp"
#include "engine/experiment/ranking.hpp"

namespace certalign::experiment {

enum class ChartKind : std::uint8_t {
  curves,    ///< A measure against one factor, with a curve for each value of another.
  heat_map,  ///< A measure over two factors.
  time,      ///< Success against time.
};

/// One of the plots that an experiment has.
struct ChartChoice {
  std::string title;  ///< "Success against threshold".
  ChartKind kind = ChartKind::curves;
  Measure measure = Measure::success;
  std::optional<std::size_t> across;  ///< The factor on the x axis.
  std::optional<std::size_t> along;   ///< That of the curves or the rows.
};

/// The most telling comes first.
std::vector<ChartChoice> chart_choices(const Experiment& experiment);

struct ChartPoint {
  double x = 0.0;  ///< The place of a factor's value, or milliseconds.
  Estimate y;
  std::size_t combination = 0;
};

struct Curve {
  std::string name;
  std::vector<ChartPoint> points;
  std::vector<ChartPoint> published;
};

/// What a plot shows, without its layout.
struct Chart {
  ChartKind kind = ChartKind::curves;
  std::string title;
  std::string note;
  std::string x_title;
  std::string y_title;
  std::vector<std::string> x_labels;  ///< Evenly spaced. Empty for time.
  bool shows_shares = true;           ///< Otherwise the y axis is logarithmic.
  std::vector<Curve> curves;
};

/// The factors that are not plotted have their values in the combination `held`.
Chart chart_of(const Results& results, const Ranking& ranking, const ChartChoice& choice,
               std::size_t held);

}  // namespace certalign::experiment
