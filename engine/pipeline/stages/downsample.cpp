#include "engine/pipeline/stages/downsample.hpp"

#include <utility>

namespace certalign::pipeline {

std::shared_ptr<const Scans> downsample_scans(const DownsamplingInputs& inputs,
                                              const RunControl& control) {
  control.begin_stage("thinning");
  surface::ScanPair downsampled =
      surface::prepare_scans(inputs.source, inputs.target, inputs.voxel, inputs.scale, control);
  auto surfaces = surface::surfaces_of(downsampled, control);
  return std::make_shared<const Scans>(Scans{inputs, std::move(downsampled), std::move(surfaces)});
}

}  // namespace certalign::pipeline
