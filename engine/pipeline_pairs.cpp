#include "engine/pipeline_pairs.hpp"

#include "engine/core/text.hpp"
#include "engine/matching/match_clouds.hpp"

namespace certalign {

ChosenPairs match_scans(const ScanPair& scans, const RunControl& control) {
  control.begin_stage("matching");
  return {
      .pairs = std::make_shared<const Correspondences>(
          match_clouds(scans.source.thinned, scans.target.thinned, {}, control)),
      .origin = "mutual nearest FPFH matches at a voxel of " + rounded_text(scans.target.voxel())};
}

}  // namespace certalign
