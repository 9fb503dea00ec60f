#include "engine/surface/downsampling/sorted_sample.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <tuple>

#include "engine/geometry/random.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::surface {
namespace {

/// From 0 to 1, and evenly spread over any points that differ.
double lot_of(const Vector3& point) {
  VoxelKey bits;
  for (int axis = 0; axis < 3; ++axis) {
    // Round numbers differ only in their high bits.
    const auto word = std::bit_cast<std::uint64_t>(point[axis]);
    bits[axis] = static_cast<std::int64_t>(word ^ (word >> 32U));
  }
  const std::uint64_t hash = hash_of(bits);
  return static_cast<double>(hash_of({static_cast<std::int64_t>(hash ^ (hash >> 29U))}) >> 11U) *
         0x1p-53;
}

std::vector<std::uint32_t> chosen_points(const Cloud& cloud, const RunControl& control) {
  const double share = static_cast<double>(most_sorted_points) / static_cast<double>(cloud.size());
  std::vector<std::uint32_t> chosen;
  for (std::uint32_t at = 0; at < cloud.size(); ++at) {
    if (at % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    if (share >= 1.0 || lot_of(cloud.points[at]) < share) {
      chosen.push_back(at);
    }
  }
  // A cloud of a few repeated points may have drawn none.
  if (chosen.empty() && !cloud.points.empty()) {
    chosen.push_back(0);
  }
  return chosen;
}

/// A radix sort on x as a float, which is five times faster than comparing. It leaves only the
/// runs of one key to be compared.
void sort_by_place(std::vector<std::uint32_t>& indices, const std::vector<Vector3>& points,
                   const RunControl& control) {
  const double anchor = points[indices[indices.size() / 2]].x();
  std::vector<std::uint64_t> entries;
  entries.reserve(indices.size());
  for (const std::uint32_t index : indices) {
    const auto bits =
        std::bit_cast<std::uint32_t>(static_cast<float>(points[index].x() - anchor) + 0.0F);
    const std::uint64_t key = (bits >> 31U) != 0 ? ~bits : bits | 0x8000'0000U;
    entries.push_back(key << 32U | index);
  }
  std::vector<std::uint64_t> sorted(entries.size());
  for (const unsigned shift : {32U, 43U, 54U}) {
    control.throw_if_cancelled();
    std::array<std::uint32_t, 2048> starts{};
    for (const std::uint64_t entry : entries) {
      ++starts[(entry >> shift) % starts.size()];
    }
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint64_t entry : entries) {
      sorted[starts[(entry >> shift) % starts.size()]++] = entry;
    }
    entries.swap(sorted);
  }
  std::ranges::transform(entries, indices.begin(),
                         [](std::uint64_t entry) { return static_cast<std::uint32_t>(entry); });
  for (std::size_t first = 0, end = 1; first < entries.size(); ++end) {
    if (end == entries.size() || entries[end] >> 32U != entries[first] >> 32U) {
      std::ranges::sort(std::span(indices).subspan(first, end - first), {}, [&](std::uint32_t at) {
        return std::tuple(points[at].x(), points[at].y(), points[at].z());
      });
      first = end;
    }
  }
}

}  // namespace

std::shared_ptr<const Cloud> sorted_sample(const Cloud& cloud, const RunControl& control) {
  std::vector<std::uint32_t> chosen = chosen_points(cloud, control);
  if (!chosen.empty()) {
    sort_by_place(chosen, cloud.points, control);
  }
  return std::make_shared<const Cloud>(Cloud{.points = entries_at(cloud.points, chosen),
                                             .colours = entries_at(cloud.colours, chosen),
                                             .intensities = entries_at(cloud.intensities, chosen),
                                             .viewpoint = cloud.viewpoint});
}

}  // namespace certalign::surface
