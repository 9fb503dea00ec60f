#pragma once

#include <span>
#include <vector>

#include "engine/surveying/survey.hpp"
#include "engine/synthetic/scene.hpp"

namespace certalign::test {

/// A whole survey is too slow under the sanitizers, so most tests of one skip themselves there.
inline constexpr bool is_sanitized = __has_feature(address_sanitizer);

/// Simulated scans, and where each truly stands.
struct SimulatedSurvey {
  std::vector<surveying::Input> inputs;
  std::vector<Pose> truths;  ///< Into the scene's frame.

  SimulatedSurvey() = default;
  SimulatedSurvey(const synthetic::Scenery& scene, std::span<const synthetic::Scanner> scanners);

  void add(Cloud cloud, const Pose& truth);
  Pose truth_between(std::size_t source, std::size_t target) const {
    return truths[target].inverse() * truths[source];
  }
};

/// The RMS distance between where two poses put a scan's points.
double distance_over(const surveying::Scan& scan, const Pose& one, const Pose& other);

/// For each scan, that distance from the truth in the frame of its group.
std::vector<double> errors_of(const surveying::Survey& survey,
                              std::span<const surveying::Scan> scans,
                              const SimulatedSurvey& simulated);

/// Small scans of the toy elephant from bearings 40° apart, so that nine go round it.
SimulatedSurvey round_the_toy(std::size_t scans, std::uint64_t seed);

}  // namespace certalign::test
