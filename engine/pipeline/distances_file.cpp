#include "engine/pipeline/distances_file.hpp"

#include <algorithm>
#include <cmath>

#include "engine/io/clouds/cloud_file.hpp"

namespace certalign::pipeline {

std::vector<std::string> write_distances(const std::filesystem::path& path, const Cloud& source,
                                         const Pose& pose, const measure::Changes& changes,
                                         io::WriteOptions options, const RunControl& control) {
  const auto& [distances, levels] = changes;
  std::vector<float> significant(distances.size());
  std::ranges::transform(distances, levels, significant.begin(), [](float distance, float level) {
    return std::abs(distance) > level ? 1.0F : 0.0F;
  });
  options.added = {{"distance", distances}, {"lod", levels}, {"significant", significant, true}};
  return io::write_cloud(path, source, pose, control, options);
}

}  // namespace certalign::pipeline
