#include "engine/surveying/stations/likeness.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>

#include "engine/geometry/fitting/fit.hpp"
#include "engine/matching/matcher.hpp"
#include "engine/refine/icp.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::surveying {
namespace {

constexpr std::size_t most_key_matches = 384;

struct Keypoints {
  std::vector<Vector3> points;
  std::vector<matching::Code> codes;
};

/// Those whose descriptors are least like the scan's usual one, which is that of its floor.
std::vector<std::uint32_t> telling_points(const std::vector<matching::Histogram>& histograms,
                                          std::size_t most) {
  std::vector<std::uint32_t> points;
  matching::Histogram mean{};
  for (std::uint32_t point = 0; point < histograms.size(); ++point) {
    if (histograms[point] != matching::Histogram{}) {
      points.push_back(point);
      std::ranges::transform(mean, histograms[point], mean.begin(), std::plus());
    }
  }
  std::vector<float> kinship(histograms.size());
  for (const std::uint32_t point : points) {
    for (std::size_t bin = 0; bin < mean.size(); ++bin) {
      kinship[point] += std::sqrt(mean[bin] * histograms[point][bin]);
    }
  }
  std::ranges::stable_sort(points, {}, [&](std::uint32_t point) { return kinship[point]; });
  points.resize(std::min(points.size(), most));
  return points;
}

/// All in one code, so that any two can be compared.
std::vector<Keypoints> keypoints_of(const Stations& stations, const RunControl& control) {
  // A pair costs the square of this, so all the pairs cost in step with the stations.
  const auto most = static_cast<std::size_t>(
      std::clamp(20000.0 / std::sqrt(static_cast<double>(stations.size())), 400.0, 2000.0));
  std::vector<Keypoints> all(stations.size());
  std::vector<matching::Histogram> histograms;
  for (std::size_t at = 0; at < stations.size(); ++at) {
    control.throw_if_cancelled();
    const Station& station = *stations[at];
    for (const std::uint32_t point : telling_points(station.features->histograms, most)) {
      histograms.push_back(station.features->histograms[point]);
      all[at].points.emplace_back(station.prepared.downsampled.points[point]);
    }
  }
  const matching::CodedClouds coded = matching::encode(histograms, {}, control);
  auto next = coded.source.codes.begin();
  for (Keypoints& keypoints : all) {
    keypoints.codes.assign(next, next + std::ssize(keypoints.points));
    next += std::ssize(keypoints.points);
  }
  return all;
}

using MatchSet = std::bitset<most_key_matches>;

/// Grown about one match, by always taking the match that leaves the most to choose from.
PairList clique_about(PairIndex seed, std::span<const MatchSet> agreeing, MatchSet open) {
  PairList clique{seed};
  open &= agreeing[seed];
  PairList left;
  for (PairIndex match = 0; match < agreeing.size(); ++match) {
    if (open[match]) {
      left.push_back(match);
    }
  }
  while (!left.empty()) {
    clique.push_back(std::ranges::max(
        left, {}, [&](PairIndex match) { return (open & agreeing[match]).count(); }));
    open &= agreeing[clique.back()];
    std::erase_if(left, [&](PairIndex match) { return !open[match]; });
  }
  return clique;
}

PairList large_clique(std::span<const MatchSet> agreeing, const MatchSet& open) {
  constexpr std::size_t most_seeds = 6;
  std::vector<std::pair<std::size_t, PairIndex>> seeds;
  for (PairIndex match = 0; match < agreeing.size(); ++match) {
    if (open[match]) {
      seeds.emplace_back((agreeing[match] & open).count(), match);
    }
  }
  std::ranges::sort(seeds, std::greater());
  seeds.resize(std::min(seeds.size(), most_seeds));
  PairList best;
  for (const auto& [degree, seed] : seeds) {
    if (std::ranges::count(best, seed) == 0) {
      best = std::ranges::max(best, clique_about(seed, agreeing, open), {}, &PairList::size);
    }
  }
  return best;
}

std::vector<MatchSet> agreement_of(const Correspondences& matches, double voxel) {
  std::vector<MatchSet> agreeing(matches.size());
  for (std::size_t first = 0; first < matches.size(); ++first) {
    for (std::size_t second = 0; second < first; ++second) {
      const double here = (matches.source[first] - matches.source[second]).norm();
      const double there = (matches.target[first] - matches.target[second]).norm();
      // Neighbours agree under any pose.
      if (here > 3.0 * voxel && std::abs(here - there) < voxel) {
        agreeing[first][second] = agreeing[second][first] = true;
      }
    }
  }
  return agreeing;
}

/// From 0 to 1: how little of either scan the other saw through. It tells a place from its copies,
/// which match as well.
double cleanliness(const Station& source, const Station& target, const Pose& pose) {
  constexpr std::size_t most_points = 1000;
  constexpr double enough = 12.0;
  const std::array poses{pose, pose.inverse()};
  double tried = 0.0;
  double violation_count = 0.0;
  for (std::size_t at = 0; at < 2 * most_points && violation_count < enough; ++at) {
    const surface::ScanSurface& moved = (at % 2 == 0 ? source : target).surface;
    const surface::ScanSurface& other = (at % 2 == 0 ? target : source).surface;
    if (other.sight && at / 2 < moved.points.size()) {
      const Vector3& point = moved.points[at / 2].point;
      const Vector3& normal = moved.points[at / 2].normal;
      const Pose& across = poses.at(at % 2);
      violation_count +=
          other.sight->passes_through({across(point), across.rotation * normal}, 1.2F) ? 1.0 : 0.0;
      tried += 1.0;
    }
  }
  return 1.0 / (1.0 + std::pow(violation_count / std::max(0.002 * tried, 1.0), 1.5));
}

struct Rating {
  double matches = 0.0;   ///< The most that keep their distances.
  double likeness = 0.0;  ///< The same, lowered by what is seen through under their pose.
};

Rating rating_of(const Station& source, const Keypoints& one, const Station& target,
                 const Keypoints& other) {
  if (one.codes.empty() || other.codes.empty()) {
    return {};
  }
  std::vector<matching::Match> found = matching::mutual_matches(one.codes, other.codes);
  std::ranges::stable_sort(found, {}, &matching::Match::distance);
  found.resize(std::min(found.size(), most_key_matches));
  Correspondences matches;
  MatchSet open;
  for (const matching::Match& match : found) {
    open.set(matches.size());
    matches.add(one.points[match.source], other.points[match.target]);
  }
  const double voxel = target.voxel();
  const std::vector<MatchSet> agreeing = agreement_of(matches, voxel);
  Rating best;
  // In a structure that repeats, the largest clique need not be the true one.
  for (int round = 0; round < 2; ++round) {
    const PairList clique = large_clique(agreeing, open);
    const auto size = static_cast<double>(clique.size());
    best.matches = std::max(best.matches, size);
    if (size < 4.0 || size < best.likeness) {
      break;
    }
    Pose pose = fit_pose(matches, clique, {});
    std::size_t inliers = 0;
    for (const PairIndex match : clique) {
      open.reset(match);
    }
    for (PairIndex match = 0; match < matches.size(); ++match) {
      if ((pose(matches.source[match]) - matches.target[match]).norm() < 2.0 * voxel) {
        open.reset(match);
        ++inliers;
      }
    }
    // A mirror image keeps its distances too.
    if (2 * inliers > clique.size()) {
      pose = refine::refine_pose(source.surface.sample(200), target.surface.surface, pose,
                                 {.most_iterations = 3, .damping = 1e-3, .least_width = 0.3});
      best.likeness = std::max(best.likeness, size * cleanliness(source, target, pose));
    }
  }
  return best;
}

struct RatedPair {
  Ends ends;
  std::size_t name_gap = 0;  ///< 1 for neighbours in the order of their names.
  Rating rating;
};

void sort_by_likeness(std::vector<RatedPair>& pairs) {
  std::ranges::stable_sort(pairs, std::greater(),
                           [](const RatedPair& pair) { return pair.rating.likeness; });
}

/// Scans are mostly named as they were taken. If so, many of the likeliest pairs are near by name,
/// where chance would give four.
bool names_follow_the_site(std::span<const RatedPair> sorted, std::size_t stations) {
  const auto near = std::ranges::count_if(sorted.first(std::min(stations, sorted.size())),
                                          [](const RatedPair& pair) { return pair.name_gap <= 2; });
  return static_cast<std::size_t>(near) > 9 + stations / 10;
}

}  // namespace

LikelyPairs likely_pairs(const Stations& stations, const RunControl& control) {
  control.begin_stage("finding likely links");
  std::vector<std::size_t> by_name(stations.size());
  std::iota(by_name.begin(), by_name.end(), std::size_t{0});
  std::ranges::stable_sort(by_name, comes_before,
                           [&](std::size_t at) -> std::string_view { return stations[at]->name; });
  std::vector<std::size_t> places(stations.size());
  for (std::size_t place = 0; place < by_name.size(); ++place) {
    places[by_name[place]] = place;
  }
  std::vector<RatedPair> pairs;
  for (std::size_t second = 0; second < stations.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      if (stations[first]->can_meet(*stations[second])) {
        pairs.push_back({.ends = {first, second},
                         .name_gap = std::max(places[first], places[second]) -
                                     std::min(places[first], places[second])});
      }
    }
  }
  if (pairs.empty()) {
    return {};
  }
  const std::vector<Keypoints> keypoints = keypoints_of(stations, control.silent());
  for_each_block(pairs.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    const auto [first, second] = pairs[at].ends;
    pairs[at].rating =
        rating_of(*stations[first], keypoints[first], *stations[second], keypoints[second]);
  });
  sort_by_likeness(pairs);
  const bool names_count = names_follow_the_site(pairs, stations.size());
  if (names_count) {
    // Neighbours in a corridor that repeats match best under a wrong pose, and still overlap.
    for (auto& [ends, gap, rating] : pairs) {
      rating.likeness = gap <= 8
                            ? std::max(rating.likeness, rating.matches / static_cast<double>(gap))
                            : 0.5 * rating.likeness;
    }
    sort_by_likeness(pairs);
  }
  LikelyPairs likely;
  for (const RatedPair& pair : pairs) {
    likely.all.push_back(pair.ends);
    // A few scans cannot show whether their names mean anything.
    if (pair.name_gap == 1 && (names_count || stations.size() <= 40)) {
      likely.neighbours.push_back(pair.ends);
    }
  }
  return likely;
}

}  // namespace certalign::surveying
