#include <algorithm>
#include <numbers>

#include "engine/matching/fpfh.hpp"
#include "engine/matching/matcher.hpp"
#include "engine/surface/downsampling/downsampled_cloud.hpp"
#include "engine/surface/neighbourhoods.hpp"
#include "tests/matching/pcl_reference.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class FeaturesTest : public QObject {
  Q_OBJECT

  using Indices = std::vector<std::uint32_t>;

  static Vector3 wide(const surface::Float3& vector) { return {vector[0], vector[1], vector[2]}; }
  static surface::Float3 narrow(const Vector3& vector) {
    return {static_cast<float>(vector.x()), static_cast<float>(vector.y()),
            static_cast<float>(vector.z())};
  }
  static std::vector<surface::Float3> downsampled_hills(std::uint64_t seed) {
    Random random(seed);
    return surface::downsample(hills(random, 20'000), 1.0, 10'000).value().local;
  }
  static double distance(const matching::Histogram& one, const matching::Histogram& other) {
    double sum = 0.0;
    for (std::size_t bin = 0; bin < one.size(); ++bin) {
      sum += std::abs(one[bin] - other[bin]);
    }
    return sum;
  }

  /// The paper's definition, with the frame built and the angle taken.
  static std::array<double, 3> plain_angles(Vector3 line, Vector3 u, Vector3 other) {
    line.normalize();
    if (std::abs(u.dot(line)) < std::abs(other.dot(line))) {
      std::swap(u, other);
      line = -line;
    }
    const Vector3 v = line.cross(u).normalized();
    return {std::atan2(u.cross(v).dot(other), u.dot(other)) / std::numbers::pi, v.dot(other),
            u.dot(line)};
  }

  static std::uint32_t plain_nearest(const matching::Code& code,
                                     const std::vector<matching::Code>& others) {
    std::vector<std::pair<double, std::uint32_t>> order;
    for (std::uint32_t other = 0; other < others.size(); ++other) {
      double squared = 0.0;
      for (std::size_t entry = 0; entry < matching::code_size; ++entry) {
        squared += std::pow(code[entry] - others[other][entry], 2);
      }
      order.emplace_back(squared, other);
    }
    return std::ranges::min(order).second;
  }

  /// With few levels, many distances tie.
  static std::vector<matching::Code> random_codes(Random& random, std::size_t count,
                                                  std::size_t levels) {
    std::vector<matching::Code> codes(count);
    for (matching::Code& code : codes) {
      for (std::int16_t& entry : code) {
        const double share =
            static_cast<double>(random.index(levels)) / static_cast<double>(levels - 1);
        entry = static_cast<std::int16_t>((2.0 * share - 1.0) * matching::longest_code / 4.0);
      }
    }
    return codes;
  }

 private slots:
  void neighbourhoods_agree_with_brute_force_on_every_instruction_set() {
    std::vector<surface::Float3> points = downsampled_hills(1);
    points.push_back({9e6F, -9e6F, 0.0F});
    points.push_back({9e6F, -9e6F, 1.0F});
    std::vector<Indices> expected(points.size());
    for (std::size_t point = 0; point < points.size(); ++point) {
      for (std::uint32_t other = 0; other < points.size(); ++other) {
        if ((wide(points[point]) - wide(points[other])).norm() <= 4.0) {
          expected[point].push_back(other);
        }
      }
    }
    for_each_simd_target([&] {
      std::vector<Indices> found(points.size());
      surface::for_each_neighbourhood(points, 4.0F, {}, [&](std::uint32_t point, auto neighbours) {
        found[point].assign(neighbours.begin(), neighbours.end());
        std::ranges::sort(found[point]);
      });
      QVERIFY(found == expected);
    });
  }

  void kernels_agree_with_plain_doubles_on_every_instruction_set() {
    for (const std::uint64_t seed : seeds(20)) {
      Random random(seed);
      const std::size_t count = 2 + random.index(300);
      std::vector<surface::Float3> points(count);
      std::vector<surface::Float3> normals(count);
      std::vector<matching::Histogram> histograms(count);
      Indices all(count);
      matching::Histogram pairs{};
      matching::Histogram blend{};
      Vector3 toward = Vector3::Zero();
      Matrix3 products = Matrix3::Zero();
      for (std::uint32_t at = 0; at < count; ++at) {
        all[at] = at;
        points[at] = narrow(random.in_ball(5.0));
        normals[at] = narrow(random.direction());
        const std::size_t filled = random.index(matching::histogram_size);
        histograms[at][filled] = 1.0F;
        const Vector3 offset = wide(points[at]) - wide(points[0]);
        if (at == 0) {
          continue;
        }
        toward += offset;
        products += (offset.norm() <= 4.0 ? 1.0 : 0.0) * offset * offset.transpose();
        blend[filled] += static_cast<float>(1.0 / offset.squaredNorm());
        const std::array angles = plain_angles(offset, wide(normals[0]), wide(normals[at]));
        for (std::size_t part = 0; part < 3; ++part) {
          pairs[11 * part + static_cast<std::size_t>(5.5 * (angles[part] + 1.0))] +=
              1.0F / static_cast<float>(count - 1);
        }
      }
      for_each_simd_target([&] {
        // Rounding may move one pair over the edge of a bin.
        QVERIFY2(distance(matching::pair_histogram(points.data(), normals.data(), 0, all), pairs) <
                     2.01 / static_cast<double>(std::max<std::size_t>(count - 1, 30)),
                 at_seed(seed));
        QVERIFY2(distance(matching::blend_histograms(points.data(), histograms.data(), 0, all),
                          blend) < 1e-3,
                 at_seed(seed));
        const surface::OffsetSums moments = surface::sums_about(points.data(), 0, all, 4.0F);
        QVERIFY2((wide(moments.toward) - toward).norm() < 1e-2, at_seed(seed));
        for (int row = 0; row < 3; ++row) {
          QVERIFY2((wide(moments.products[row]) - products.col(row)).norm() < 1e-2, at_seed(seed));
        }
      });
    }
  }

  void normals_and_histograms_are_those_of_pcl() {
    const std::vector<surface::Float3> points = downsampled_hills(2);
    const matching::Features ours = matching::compute_features(points, {.own_share = 0.0F});
    const std::vector<surface::Float3> normals = pcl_normals(points, 2.5F);
    const std::vector<matching::Histogram> histograms = pcl_histograms(points, ours.normals, 5.0F);
    for (std::size_t point = 0; point < points.size(); ++point) {
      CHECK_NEAR(std::abs(wide(ours.normals[point]).dot(wide(normals[point]))), 1.0, 1e-4);
      CHECK_NEAR(distance(ours.histograms[point], histograms[point]), 0.0, 0.02);
    }
  }

  void normals_turn_with_the_cloud_sign_and_all() {
    const std::vector<surface::Float3> points = downsampled_hills(3);
    const Pose pose{.rotation = Random(3).rotation(), .translation = {40.0, -25.0, 10.0}};
    std::vector<surface::Float3> turned(points.size());
    std::ranges::transform(points, turned.begin(),
                           [&](const surface::Float3& point) { return narrow(pose(wide(point))); });
    const matching::Features before = matching::compute_features(points);
    const matching::Features after = matching::compute_features(turned);
    for (std::size_t point = 0; point < points.size(); ++point) {
      CHECK_NEAR(wide(after.normals[point]).dot(pose.rotation * wide(before.normals[point])), 1.0,
                 1e-3);
    }
    const matching::CodedClouds coded = matching::encode(before.histograms, after.histograms);
    const std::vector<matching::Match> matches =
        matching::mutual_matches(coded.source.codes, coded.target.codes);
    // Rounding moves a few neighbours across the radius.
    QVERIFY(100 * matches.size() > 99 * points.size());
    QVERIFY(std::ranges::all_of(
        matches, [](const matching::Match& match) { return match.source == match.target; }));
  }

  void points_on_a_line_or_alone_get_no_normal() {
    const std::vector<surface::Float3> points{
        {0, 0, 0}, {1, 1, 0}, {2, 2, 0}, {3, 3, 0}, {50, 0, 0}};
    const matching::Features features = matching::compute_features(points);
    QVERIFY(std::ranges::none_of(features.normals, surface::is_normal));
    QVERIFY(matching::encode(features.histograms, features.histograms).source.codes.empty());
  }

  void matches_agree_with_brute_force_on_every_instruction_set_and_thread_count() {
    for (const std::uint64_t seed : seeds(6)) {
      Random random(seed);
      const std::size_t levels = seed % 2 == 0 ? 2 : 1000;
      const std::vector<matching::Code> source =
          random_codes(random, 1 + random.index(1300), levels);
      const std::vector<matching::Code> target =
          random_codes(random, 1 + random.index(700), levels);
      Indices expected;
      for (std::uint32_t row = 0; row < source.size(); ++row) {
        const std::uint32_t column = plain_nearest(source[row], target);
        if (plain_nearest(target[column], source) == row) {
          expected.insert(expected.end(), {row, column});
        }
      }
      const auto check = [&] {
        Indices found;
        for (const matching::Match& match : matching::mutual_matches(source, target)) {
          found.insert(found.end(), {match.source, match.target});
        }
        QVERIFY2(found == expected, at_seed(seed));
      };
      for_each_simd_target(check);
      with_threads(1, check);
    }
  }
};

const bool features_registered = registered<FeaturesTest>();

}  // namespace certalign::test

#include "features_test.moc"
