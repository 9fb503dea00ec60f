#include "engine/pipeline/stages/scale.hpp"

#include <algorithm>
#include <cmath>

#include "engine/assess/causes/cause.hpp"
#include "engine/assess/suggest_threshold.hpp"
#include "engine/base/errors.hpp"
#include "engine/candidates/hypotheses.hpp"
#include "engine/pipeline/stages/match.hpp"
#include "engine/search/quick_pose.hpp"

namespace certalign::pipeline {
namespace {

const MotionModel similarity{.motion = Motion::similarity};

double size_ratio(const Cloud& source, const Cloud& target) {
  const double ratio = extent_of(target.points).radius / extent_of(source.points).radius;
  return std::isnormal(ratio) ? ratio : 1.0;
}

/// Null if a given voxel is too fine for the source at this scale.
std::shared_ptr<const Scans> downsampled_at(DownsamplingInputs inputs, double scale,
                                            const RunControl& control) {
  inputs.scale = scale;
  try {
    return downsample_scans(inputs, control);
  } catch (const UsageError&) {
    return nullptr;
  }
}

}  // namespace

std::vector<double> plausible_unit_factors(const Cloud& source, const Cloud& target,
                                           double most_ratio) {
  const double ratio = size_ratio(source, target);
  const auto mismatch = [ratio](double factor) { return std::abs(std::log(factor / ratio)); };
  std::vector<double> factors{1.0};
  factors.insert(factors.end(), assess::unit_factors().begin(), assess::unit_factors().end());
  std::erase_if(factors, [&](double factor) { return mismatch(factor) > std::log(most_ratio); });
  std::ranges::stable_sort(factors, {}, mismatch);
  return factors;
}

double guess_scale(const DownsamplingInputs& inputs, const RunControl& control) {
  control.begin_stage("finding the scale");
  const RunControl quiet = control.silent();
  const double ratio = size_ratio(*inputs.source, *inputs.target);
  std::vector<double> guesses = plausible_unit_factors(*inputs.source, *inputs.target, 15.0);
  guesses.resize(std::min<std::size_t>(guesses.size(), 3));
  guesses.insert(guesses.begin() + (guesses.empty() ? 0 : 1), ratio);
  guesses.insert(guesses.end(), {ratio / 1.7, ratio * 1.7});

  double best_guess = guesses.front();
  double least_doubt = 1.0;
  for (const double guess : guesses) {
    const auto scans = downsampled_at(inputs, guess, quiet);
    if (!scans || !verify::can_be_verified(*scans->surfaces)) {
      continue;
    }
    candidates::Hypotheses hypotheses(scans->surfaces, similarity);
    hypotheses.add(modes_of(match_scans(*scans, 1.0, {}, similarity, false, quiet)), quiet);
    hypotheses.add_votes(candidates::Effort::quick, quiet);
    const double probability = hypotheses.probability();
    if (probability > 0.999) {
      return hypotheses.best().pose.scale;
    }
    // A later guess is less likely, and has to leave much less doubt.
    if (probability > verify::doubtful_probability && 1.0 - probability < 0.3 * least_doubt) {
      best_guess = probability >= verify::clear_probability ? hypotheses.best().pose.scale : guess;
      least_doubt = 1.0 - probability;
    }
    if (control.should_stop()) {
      break;
    }
  }
  return best_guess;
}

double guess_scale(const Correspondences& pairs, const RunControl& control) {
  const double threshold = assess::suggest_threshold(pairs, similarity, control);
  const double scale =
      search::quick_pose(pairs, threshold, similarity, control).value_or(Pose()).scale;
  return std::isnormal(scale) ? scale : 1.0;
}

}  // namespace certalign::pipeline
