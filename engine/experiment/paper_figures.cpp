#include "engine/experiment/paper_figures.hpp"

#include <algorithm>

#include "engine/experiment/data_set.hpp"

namespace certalign::experiment {
namespace {

/// The papers draw box plots. Where the text calls a method robust, all its runs are taken as
/// right.
std::vector<PublishedValue> always(const std::vector<Factor>& curves) {
  std::vector<PublishedValue> published;
  for (const auto& [curve, places] : curves) {
    for (const std::string& place : places) {
      published.push_back({{curve, place}, 1.0});
    }
  }
  return published;
}

std::vector<PaperFigure> teaser_figures() {
  const std::vector<std::string> usual{"0.2", "0.4", "0.6", "0.7", "0.8", "0.9"};
  const std::vector<std::string> extreme{"0.95", "0.96", "0.97", "0.98", "0.99"};
  return {
      {.name = "teaser-figure-5",
       .title = "TEASER: unknown scale",
       .claim = "Figure 5(b): TEASER, and RANSAC with 1,000 samples, first fail at 90% outliers.",
       .preset = "teaser-scale",
       .seeds = 20,
       .parameters = {{{"ransac.samples", "1000"}, {"ransac.refit", "off"}}},
       .factors = {{"solver", {"teaser", "ransac"}}, {"outliers", usual}},
       .published = always({{"teaser", {usual.begin(), usual.end() - 1}},
                            {"ransac", {usual.begin(), usual.end() - 1}}})},
      {.name = "teaser-figure-6",
       .title = "TEASER: up to 99% outliers",
       .claim = "Figure 6: TEASER withstands 99% outliers among 1,000 correspondences. FGR, and "
                "RANSAC with 10,000 samples, do poorly.",
       .preset = "teaser",
       .seeds = 20,
       .parameters = {{{"ransac.samples", "10000"},
                       {"fgr.tuple-test", "off"},
                       {"fgr.iterations", "32"}}},
       .factors = {{"solver", {"teaser", "fgr", "ransac"}}, {"outliers", extreme}},
       .published = always({{"teaser", extreme}})}};
}

std::vector<PaperFigure> other_figures() {
  const std::vector<std::string> rates{"0.5", "0.8", "0.9", "0.96", "0.98", "0.99"};
  const std::vector<std::string> noises{"0.1", "1", "10", "100", "1000"};
  return {
      {.name = "fracgm-figure-4",
       .title = "FracGM: no pruning",
       .claim =
           "Figure 4: with nothing pruned, FracGM withstands 80% outliers, and is more accurate "
           "than TEASER++, FGR and RANSAC with 100 samples. The paper ends at 80%.",
       .preset = "fracgm",
       .seeds = 20,
       .parameters = {{{"ransac.samples", "100"},
                       {"ransac.refit", "off"},
                       {"teaser.pruning", "none"},
                       {"fgr.tuple-test", "off"},
                       {"fgr.iterations", "32"}}},
       .factors = {{"solver", {"fracgm", "teaser", "fgr", "ransac"}},
                   {"outliers", {"0.2", "0.4", "0.6", "0.8", "0.9"}}},
       .published = always({{"fracgm", {"0.2", "0.4", "0.6", "0.8"}}})},
      {.name = "iron-figure-3",
       .title = "IRON: unknown scale, up to 99% outliers",
       .claim =
           "Figure 3(b): IRON withstands 99% outliers among 1,000 correspondences. RANSAC with "
           "30,000 samples fails from 96%.",
       .preset = "iron-scale",
       .parameters = {{{"ransac.samples", "30000"}, {"ransac.refit", "off"}}},
       .factors = {{"solver", {"iron", "ransac"}}, {"outliers", rates}},
       .published = always({{"iron", rates}})},
      {.name = "optipose-figure-6",
       .title = "OptiPose: rotation error",
       .claim = "Figure 6: on 100 correspondences, the median rotation error stays under 1° up to "
                "93% outliers.",
       .preset = "optipose-rotation",
       .seeds = 20,
       .factors = {{"solver", {"optipose", "gnc-tls"}},
                   {"outliers", {"0.1", "0.5", "0.7", "0.8", "0.9", "0.93"}}},
       .measure = Measure::rotation,
       .published = {{{"optipose", "0.93"}, 1.0}}},
      {.name = "dual-figure-4",
       .title = "Lagrangian dual: a tight relaxation",
       .claim = "Figure 4: with all the constraints, the relaxation is tight on every problem of 7 "
                "effective correspondences, at any noise. With fewer constraints it often is not.",
       .preset = "dual",
       .pairs = 7,
       .seeds = 20,
       .parameters = {{{"robust", "off"}}},
       .factors = {{"constraints", {"all", "columns"}}, {"noise", noises}},
       .measure = Measure::proved,
       .published = always({{"all", noises}})}};
}

}  // namespace

std::span<const PaperFigure> paper_figures() {
  static const std::vector<PaperFigure> figures = [] {
    std::vector<PaperFigure> all = teaser_figures();
    std::ranges::move(other_figures(), std::back_inserter(all));
    return all;
  }();
  return figures;
}

const PaperFigure* figure_of(const Experiment& experiment) {
  const auto figure = std::ranges::find(paper_figures(), experiment.figure, &PaperFigure::name);
  if (figure == paper_figures().end()) {
    return nullptr;
  }
  Experiment published = experiment_of(*figure);
  published.settings.threads = experiment.settings.threads;
  const bool is_same =
      std::ranges::equal(experiment.factors, published.factors, {}, &Factor::name, &Factor::name) &&
      experiment.settings == published.settings;
  return is_same ? &*figure : nullptr;
}

Experiment experiment_of(const PaperFigure& figure) {
  Experiment experiment = experiment_on_preset(figure.preset);
  experiment.title = figure.title;
  experiment.figure = figure.name;
  experiment.seeds = figure.seeds;
  experiment.factors = figure.factors;
  experiment.settings.solver_parameters = figure.parameters;
  experiment.generator->pairs = figure.pairs > 0 ? figure.pairs : experiment.generator->pairs;
  return experiment;
}

}  // namespace certalign::experiment
