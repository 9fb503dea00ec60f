#include "engine/surface/neighbourhoods.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <utility>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::surface {

Float3 normal_at(std::span<const Float3> points, std::uint32_t centre,
                 std::span<const std::uint32_t> neighbours, const NormalSupport& support) {
  return normal_from(sums_about(points.data(), centre, neighbours, support.radius), support);
}

Float3 normal_from(const OffsetSums& sums, const NormalSupport& support) {
  const auto& [toward, count, sum, products] = sums;
  if (count < support.fewest_points) {
    return {};
  }
  Matrix3 scatter;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      scatter(row, column) = products[row][column] - double{sum[row]} * sum[column] / count;
    }
  }
  Eigen::SelfAdjointEigenSolver<Matrix3> solver;
  solver.computeDirect(scatter);
  if (!(solver.eigenvalues()[1] >
        support.least_width * support.least_width * solver.eigenvalues()[2])) {
    return {};
  }
  const Vector3 normal = solver.eigenvectors().col(0);
  const double sign = normal.dot(Vector3(toward[0], toward[1], toward[2])) < 0.0 ? -1.0 : 1.0;
  return {static_cast<float>(sign * normal.x()), static_cast<float>(sign * normal.y()),
          static_cast<float>(sign * normal.z())};
}

namespace {

constexpr int cell_bits = 21;

/// Cells that follow each other along x have consecutive keys. Strays share the outermost cells.
std::uint64_t cell_key(const Float3& point, float radius) {
  constexpr double middle = 1 << (cell_bits - 1);
  std::uint64_t key = 0;
  for (const float coordinate : {point[2], point[1], point[0]}) {
    const double cell = std::clamp(double{coordinate} / radius + middle, 1.0, 2.0 * middle - 2.0);
    key = (key << cell_bits) | static_cast<std::uint64_t>(cell);
  }
  return key;
}

/// The points, sorted by the cell that holds them.
struct SortedCells {
  SortedCells(std::span<const Float3> points, float radius, const RunControl& control) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order(points.size());
    for (std::uint32_t index = 0; index < points.size(); ++index) {
      order[index] = {cell_key(points[index], radius), index};
    }
    std::ranges::stable_sort(order, {}, [](const auto& entry) { return entry.first; });
    control.throw_if_cancelled();
    for (const auto& [key, index] : order) {
      if (keys.empty() || keys.back() != key) {
        keys.push_back(key);
        starts.push_back(static_cast<std::ptrdiff_t>(sorted.indices.size()));
      }
      sorted.indices.push_back(index);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        sorted.coordinates[axis].push_back(points[index][axis]);
      }
    }
    starts.push_back(std::ssize(points));
  }

  /// The points of the 27 cells about one.
  void gather(std::size_t cell, CandidatePoints& candidates) const {
    candidates.indices.clear();
    for (std::vector<float>& column : candidates.coordinates) {
      column.clear();
    }
    for (std::int64_t z = -1; z <= 1; ++z) {
      for (std::int64_t y = -1; y <= 1; ++y) {
        append_row(keys[cell] + static_cast<std::uint64_t>(((z << cell_bits) + y) << cell_bits),
                   candidates);
      }
    }
    candidates.count = candidates.indices.size();
    candidates.indices.resize(candidates.count + kernel_padding);
    for (std::vector<float>& column : candidates.coordinates) {
      column.resize(candidates.count + kernel_padding);
    }
  }

  void append_row(std::uint64_t middle, CandidatePoints& candidates) const {
    const auto first = std::ranges::lower_bound(keys, middle - 1);
    const auto last =
        std::find_if(first, keys.end(), [middle](std::uint64_t key) { return key > middle + 1; });
    const std::ptrdiff_t begin = starts[first - keys.begin()];
    const std::ptrdiff_t end = starts[last - keys.begin()];
    const auto append = [begin, end](const auto& from, auto& to) {
      to.insert(to.end(), from.begin() + begin, from.begin() + end);
    };
    append(sorted.indices, candidates.indices);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      append(sorted.coordinates[axis], candidates.coordinates[axis]);
    }
  }

  std::vector<std::uint64_t> keys;
  std::vector<std::ptrdiff_t> starts;
  CandidatePoints sorted;
};

}  // namespace

void for_each_neighbourhood(std::span<const Float3> points, float radius, const RunControl& control,
                            const NeighbourhoodVisitor& visit) {
  const SortedCells cells(points, radius, control);
  for_each_block(cells.keys.size(), 8, control, [&](std::size_t begin, std::size_t end) {
    CandidatePoints candidates;
    std::vector<std::uint32_t> found;
    for (std::size_t cell = begin; cell < end; ++cell) {
      cells.gather(cell, candidates);
      found.resize(candidates.indices.size());
      for (std::ptrdiff_t at = cells.starts[cell]; at < cells.starts[cell + 1]; ++at) {
        const std::uint32_t point = cells.sorted.indices[at];
        visit(point,
              {found.data(), select_within(candidates, points[point], radius, found.data())});
      }
    }
  });
}

}  // namespace certalign::surface
