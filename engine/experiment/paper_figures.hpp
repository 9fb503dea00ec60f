#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/experiment/experiment.hpp"

namespace certalign::experiment {

/// What a plot shows of each combination.
enum class Measure : std::uint8_t { success, rotation, translation, seconds, proved };

/// A figure that the paper's text states.
struct PublishedValue {
  std::vector<std::string> values;  ///< Of the factors.
  double value = 0.0;
};

/// A paper's experiment, on generated problems and with fewer seeds.
struct PaperFigure {
  std::string name;  ///< lower-case-with-dashes.
  std::string title;
  std::string claim;  ///< What the paper reports, and where.
  std::string preset;
  std::size_t pairs = 0;  ///< In the place of the preset's, unless zero.
  std::size_t seeds = 10;
  ParameterValues parameters;
  std::vector<Factor> factors;  ///< That of the curves, and then that of the x axis.
  Measure measure = Measure::success;
  std::vector<PublishedValue> published;
};

std::span<const PaperFigure> paper_figures();

/// The figure that an experiment repeats, or null if it is none or has been changed.
const PaperFigure* figure_of(const Experiment& experiment);

Experiment experiment_of(const PaperFigure& figure);

}  // namespace certalign::experiment
