#include "tests/support/real/real_parts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "engine/geometry/geometry.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "tests/support/real/labelled_pair.hpp"

namespace certalign::test {

std::vector<RealScan> real_scans() {
  const std::map<std::string, std::string> sensors{
      {"indoor", "depth camera"}, {"rgbd", "depth camera"},     {"lidar", "mobile lidar"},
      {"mobile", "mobile lidar"}, {"object", "object scanner"}, {"tls", "terrestrial lidar"},
      {"aerial", "aerial lidar"}, {"forest", "aerial lidar"}};
  std::vector<RealScan> scans;
  for (const char* table : {"scans.tsv", "field.tsv"}) {
    for (const TableRow& row : data_table(table)) {
      for (const std::string& path : {row.at("source"), row.at("target")}) {
        if (sensors.contains(row.at("kind")) &&
            std::ranges::count(scans, path, &RealScan::path) == 0) {
          scans.push_back({sensors.at(row.at("kind")), path});
        }
      }
    }
  }
  return scans;
}

std::vector<std::shared_ptr<const Cloud>> disjoint_parts(const Cloud& scan, std::size_t count,
                                                         Random& random) {
  const Vector3 centre = centroid(scan.points);
  const std::vector<Vector3> sample = sample_of(scan.points, 5000);
  Matrix3 scatter = Matrix3::Zero();
  for (const Vector3& point : sample) {
    scatter += (point - centre) * (point - centre).transpose();
  }
  const Matrix3 axes = symmetric_eigen(scatter).vectors;
  // Many files repeat points, and a copy in two parts would make the pose exact.
  std::vector<Vector3> points = scan.points;
  std::ranges::sort(points, std::ranges::lexicographical_compare);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  std::vector<Cloud> dealt(count);
  for (const Vector3& point : points) {
    dealt[random.index(count)].points.push_back(point);
  }
  const double first = random.uniform();
  std::vector<std::shared_ptr<const Cloud>> parts;
  for (Cloud& part : dealt) {
    const double angle = 2.0 * std::numbers::pi *
                         (first + static_cast<double>(parts.size()) / static_cast<double>(count));
    const Vector3 along = std::cos(angle) * axes.col(2) + std::sin(angle) * axes.col(1);
    std::vector<double> places;
    for (const Vector3& point : sample) {
      places.push_back(along.dot(point));
    }
    const double end = quantile(places, 0.7);
    std::erase_if(part.points, [&](const Vector3& point) { return along.dot(point) > end; });
    parts.push_back(std::make_shared<const Cloud>(std::move(part)));
  }
  return parts;
}

std::optional<BarAndError> on_halves(const RealScan& scan, std::uint64_t seed) {
  Random random = random_for(scan.path + std::to_string(seed));
  const auto parts = disjoint_parts(io::read_cloud(data_folder() / scan.path), 2, random);
  const Pose start{.translation = 0.005 * extent_of(parts[0]->points).radius * random.direction()};
  const Report report = pipeline::register_from(parts[0], parts[1], start, {}).report;
  if (!report.uncertainty) {
    return std::nullopt;
  }
  return BarAndError{report.uncertainty->distance, displacement_by(report.final_pose, *parts[0])};
}

double displacement_by(const Pose& pose, const Cloud& cloud) {
  double squares = 0.0;
  for (const Vector3& point : cloud.points) {
    squares += (pose(point) - point).squaredNorm();
  }
  return std::sqrt(squares / static_cast<double>(cloud.size()));
}

}  // namespace certalign::test
