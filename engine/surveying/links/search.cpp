#include "engine/surveying/links/search.hpp"

#include <limits>

#include "engine/pipeline/stages/explain.hpp"

namespace certalign::surveying {

Search search_pair(const Stations& stations, Ends ends, const MotionModel& model,
                   candidates::Effort effort, const RunControl& control) {
  const Station& source = *stations[ends.first];
  const Station& target = *stations[ends.second];
  const auto scans = std::make_shared<const pipeline::Scans>(pipeline::Scans{
      .inputs = {source.prepared.cloud, target.prepared.cloud, target.voxel()},
      .downsampled = {source.prepared, target.prepared},
      .surfaces = std::make_shared<const surface::SurfacePair>(surfaces_at(stations, ends)),
      .source_features = source.features,
      .target_features = target.features});
  const double seconds =
      effort == candidates::Effort::full ? std::numeric_limits<double>::infinity() : 0.0;
  const auto proposal = pipeline::propose({scans, model}, {.seconds = seconds}, control);
  const candidates::Hypotheses& hypotheses = proposal->hypotheses;
  if (hypotheses.empty()) {
    return {.assessment = {.reason = "No pose brings these scans together.", .probability = 0.0},
            .effort = effort};
  }
  const Assessment assessment = verify::assessed(hypotheses.best(), hypotheses.ranked(),
                                                 {.search_is_complete = proposal->rivals_sought});
  const std::optional<assess::Cause> cause =
      assessment.verdict == Verdict::none ? std::nullopt : pipeline::slight_scale(*proposal);
  Search search{.candidates = hypotheses.ranked(),
                .assessment = assess::with_cause(assessment, cause),
                .is_complete = proposal->rivals_sought,
                .is_faulty = cause.has_value(),
                .needs_colour_edges = &hypotheses.surfaces() != scans->surfaces.get(),
                .effort = effort};
  if (!cause && !search.is_complete && hypotheses.probability() >= verify::clear_probability) {
    search.assessment.reason = "A first look found this pose, and did not rule out others.";
  }
  return search;
}

}  // namespace certalign::surveying
