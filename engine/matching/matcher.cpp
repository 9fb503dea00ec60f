#include "engine/matching/matcher.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/geometry/geometry.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::matching {
namespace {

constexpr int root_count = histogram_size;
using Roots = Eigen::Matrix<float, root_count, 1>;
using Projection = Eigen::Matrix<float, code_size, root_count>;

Roots roots_of(const Histogram& histogram) { return Roots::Map(histogram.data()).cwiseSqrt(); }

std::vector<std::uint32_t> described_points(std::span<const Histogram> histograms) {
  std::vector<std::uint32_t> points;
  for (std::uint32_t point = 0; point < histograms.size(); ++point) {
    if (histograms[point] != Histogram{}) {
      points.push_back(point);
    }
  }
  return points;
}

void add_sample(std::span<const Histogram> histograms, std::span<const std::uint32_t> points,
                std::vector<Roots>& sample) {
  const std::size_t step = points.size() / 1000 + 1;
  for (std::size_t at = 0; at < points.size(); at += step) {
    sample.push_back(roots_of(histograms[points[at]]));
  }
}

struct Encoder {
  explicit Encoder(const std::vector<Roots>& sample) {
    for (const Roots& roots : sample) {
      mean += roots / static_cast<float>(sample.size());
    }
    Eigen::Matrix<float, root_count, root_count> scatter;
    scatter.setZero();
    for (const Roots& roots : sample) {
      const Roots offset = roots - mean;
      for (int column = 0; column < root_count; ++column) {
        scatter.col(column) += offset[column] * offset;
      }
    }
    const SymmetricEigen eigen = symmetric_eigen(scatter.cast<double>());
    // Three histograms of roots, none negative and each of length 1, lie within this of any mean.
    const double farthest = std::sqrt(6.0);
    for (int row = 0; row < projection.rows(); ++row) {
      const int which = root_count - 1 - row;
      for (int bin = 0; bin < root_count; ++bin) {
        projection(row, bin) =
            static_cast<float>(longest_code / farthest * eigen.vectors(bin, which));
      }
    }
  }

  Code operator()(const Histogram& histogram) const {
    const Roots offset = roots_of(histogram) - mean;
    // A plain array stays in registers.
    std::array<float, code_size> projected{};
    for (int bin = 0; bin < root_count; ++bin) {
#pragma GCC unroll 16
      for (int row = 0; row < projection.rows(); ++row) {
        projected[row] += offset[bin] * projection(row, bin);
      }
    }
    Code code;
    std::transform(projected.begin(), projected.end(), code.begin(),
                   [](float value) { return static_cast<std::int16_t>(value); });
    return code;
  }

  Roots mean = Roots::Zero();
  Projection projection;
};

}  // namespace

CodedClouds encode(std::span<const Histogram> source, std::span<const Histogram> target,
                   const RunControl& control) {
  CodedClouds coded{.source = {.points = described_points(source)},
                    .target = {.points = described_points(target)}};
  std::vector<Roots> sample;
  add_sample(source, coded.source.points, sample);
  add_sample(target, coded.target.points, sample);
  const Encoder encoder(sample);
  const auto fill = [&](std::span<const Histogram> histograms, CloudCodes& cloud) {
    cloud.codes.resize(cloud.points.size());
    for_each_block(cloud.points.size(), 512, control.silent(),
                   [&](std::size_t begin, std::size_t end) {
                     for (std::size_t at = begin; at < end; ++at) {
                       cloud.codes[at] = encoder(histograms[cloud.points[at]]);
                     }
                   });
  };
  fill(source, coded.source);
  fill(target, coded.target);
  return coded;
}

std::vector<Match> mutual_matches(std::span<const Code> source, std::span<const Code> target,
                                  const RunControl& control) {
  constexpr std::size_t rows_a_block = 64;
  constexpr std::size_t blocks_a_wave = 16;
  const CodeColumns columns(target);
  NearestTable by_source(source.size());
  // Each thread keeps its own view of the targets' nearest, over its own rows.
  std::vector<NearestTable> by_target(std::min(thread_count(), blocks_a_wave),
                                      NearestTable(target.size()));
  const std::size_t parts = by_target.size();
  const std::size_t wave = rows_a_block * blocks_a_wave;
  for (std::size_t first = 0; first < source.size(); first += wave) {
    const std::size_t last = std::min(first + wave, source.size());
    for_each_block(parts, 1, control.silent(), [&](std::size_t part, std::size_t) {
      for (std::size_t row = first + part * rows_a_block; row < last && !control.cancelled();
           row += parts * rows_a_block) {
        find_nearest(source, row, std::min(row + rows_a_block, last), columns, by_source,
                     by_target[part]);
      }
    });
    control.report(
        FractionEvent{.done = static_cast<double>(last) / static_cast<double>(source.size())});
  }
  for (std::size_t part = 1; part < parts; ++part) {
    for (std::size_t column = 0; column < target.size(); ++column) {
      by_target[0].offer(column, by_target[part].distances[column],
                         by_target[part].indices[column]);
    }
  }

  std::vector<Match> matches;
  for (std::uint32_t row = 0; row < source.size(); ++row) {
    const std::uint32_t column = by_source.indices[row];
    if (column != NearestTable::nobody && by_target[0].indices[column] == row) {
      matches.push_back({.source = row, .target = column, .distance = by_source.distances[row]});
    }
  }
  return matches;
}

}  // namespace certalign::matching
