#include "engine/candidates/voting.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "engine/candidates/voting_kernels.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::candidates {
namespace {

/// An oriented point in units of the voting's spacing, about its scan's centre.
struct Voter {
  Eigen::Vector3f point;
  Eigen::Vector3f normal;
};

VoterColumns columns_of(std::span<const Voter> voters) {
  VoterColumns columns;
  for (int axis = 0; axis < 3; ++axis) {
    for (const Voter& voter : voters) {
      columns[axis].push_back(voter.point[axis]);
      columns[3 + axis].push_back(voter.normal[axis]);
    }
  }
  for (std::vector<float>& column : columns) {
    column.resize(voters.size() + surface::kernel_padding);
  }
  return columns;
}

/// Every pair of a model's voters, by key. If normals have no sign, each voter leads its pairs
/// twice: anchor 2 i is voter i, and anchor 2 i + 1 the same flipped.
class PairTable {
 public:
  struct Entry {
    std::uint16_t anchor = 0;
    std::uint8_t turn = 0;
  };

  /// Pairs longer than `reach` are left out.
  PairTable(std::span<const Voter> model, float reach, bool is_signed);

  std::size_t anchors_a_voter() const { return is_signed_ ? 1 : 2; }

  VoterView view_from(const Voter& voter, bool flipped) const;
  std::size_t key_count() const { return weights_.size(); }

  /// Of a common key only a sample, which caps the work.
  std::span<const Entry> entries(std::uint32_t key) const {
    return {entries_.data() + starts_[key], entries_.data() + starts_[key + 1]};
  }

  /// The logarithm of the key's rarity.
  std::uint16_t weight(std::uint32_t key) const { return weights_[key]; }

 private:
  float reach_;
  bool is_signed_;
  std::vector<std::uint32_t> starts_;
  std::vector<Entry> entries_;
  std::vector<std::uint16_t> weights_;
};

constexpr std::uint32_t most_entries_a_key = 48;

/// Turns offsets from a voter into a frame whose z is its normal, or the opposite one.
Eigen::Matrix3f frame_of(const Voter& voter, bool flipped) {
  const Vector3 axis = voter.normal.cast<double>().normalized();
  return basis_about(flipped ? Vector3(-axis) : axis).transpose().cast<float>();
}

VoterView PairTable::view_from(const Voter& voter, bool flipped) const {
  VoterView view{.reach = reach_, .is_signed = is_signed_};
  const Eigen::Matrix3f frame = frame_of(voter, flipped);
  for (int axis = 0; axis < 3; ++axis) {
    view.point[axis] = voter.point[axis];
    view.axes[axis] = {frame(axis, 0), frame(axis, 1), frame(axis, 2)};
  }
  return view;
}

PairTable::PairTable(std::span<const Voter> model, float reach, bool is_signed)
    : reach_(reach),
      is_signed_(is_signed),
      weights_((static_cast<std::size_t>(reach) + 1) * elevation_bins * normal_bins) {
  const VoterColumns columns = columns_of(model);
  std::vector<PairFeature> features(anchors_a_voter() * model.size() * model.size() +
                                    surface::kernel_padding);
  std::vector<std::size_t> ends;
  std::size_t found = 0;
  for (std::size_t anchor = 0; anchor < anchors_a_voter() * model.size(); ++anchor) {
    found += write_pair_features(
        view_from(model[anchor / anchors_a_voter()], anchor % anchors_a_voter() == 1), columns, 0,
        model.size(), &features[found]);
    ends.push_back(found);
  }
  features.resize(found);
  std::vector<std::uint32_t> counts(key_count());
  for (const PairFeature feature : features) {
    ++counts[feature / turn_steps];
  }
  starts_.resize(key_count() + 1);
  for (std::size_t key = 0; key < key_count(); ++key) {
    starts_[key + 1] = starts_[key] + std::min(counts[key], most_entries_a_key);
    if (counts[key] > 0) {
      weights_[key] = static_cast<std::uint16_t>(
          std::log2(1.0 + 0.003 * static_cast<double>(found) / (counts[key] + 4.0)) * 4.0 + 1.0);
    }
  }
  entries_.resize(starts_.back());
  std::vector<std::uint32_t> seen(key_count());
  std::uint16_t anchor = 0;
  for (std::size_t at = 0; at < found; ++at) {
    while (at == ends[anchor]) {
      ++anchor;
    }
    const std::uint32_t key = features[at] / turn_steps;
    entries_[starts_[key] + seen[key]++ * (starts_[key + 1] - starts_[key]) / counts[key]] = {
        anchor, static_cast<std::uint8_t>(features[at] % turn_steps)};
  }
}

constexpr int turn_bins = 32;
constexpr int steps_a_bin = turn_steps / turn_bins;

struct Sampling {
  double model_voters = 0.0;
  double plane_spacing = 1.0;  ///< Relative. Points on large planes say the least about a pose.
};

Sampling sampling_for(Effort effort) {
  if (effort == Effort::quick) {
    return {280.0, 1.5};
  }
  return effort == Effort::full ? Sampling{450.0, 2.0} : Sampling{500.0, 1.0};
}

/// One oriented point for each cube of this many voxels, in the scan's own shuffled order.
std::vector<Voter> voters_of(const surface::ScanSurface& scan, double spacing,
                             const Sampling& sampling) {
  const auto grid = surface::VoxelGrid::about(Vector3::Zero(), 1.0);
  std::array<surface::VoxelSet, 2> taken;
  std::vector<Voter> voters;
  // Between its colour edges a surface looks the same everywhere, and would take most of the votes.
  for (const surface::OrientedPoint& point : scan.edges.empty() ? scan.points : scan.edges) {
    const Vector3 place = (point.point - scan.extent.centre) / (spacing * scan.voxel());
    const bool is_coarse = point.is_on_plane && sampling.plane_spacing > 1.0;
    const Vector3 cube = place / (is_coarse ? sampling.plane_spacing : 1.0) - grid.origin;
    if (has_normal(point) && taken.at(is_coarse ? 1 : 0).insert(surface::key_at(cube))) {
      voters.push_back({place.cast<float>(), point.normal.cast<float>()});
    }
  }
  return voters;
}

double spacing_for(const surface::ScanSurface& model, const Sampling& sampling) {
  double spacing = std::sqrt(static_cast<double>(model.surface.size()) / sampling.model_voters);
  for (int round = 0; round < 2; ++round) {
    spacing = std::max(spacing, 1.2);
    spacing *= std::sqrt(static_cast<double>(voters_of(model, spacing, sampling).size()) /
                         sampling.model_voters);
  }
  return std::max(spacing, 1.2);
}

struct Peak {
  std::size_t anchor = 0;
  int turn_bin = 0;
  double votes = 0.0;
};

/// The votes of one scene voter's pairs, by the model's anchor and the turn about its normal.
class Ballot {
 public:
  Ballot(const PairTable& table, std::size_t anchors)
      : table_(table), votes_(anchors * turn_bins), cast_(table.key_count()) {}

  Peak peak_for(const Voter& first, const VoterColumns& others, std::size_t begin,
                std::size_t end) {
    std::ranges::fill(votes_, std::uint16_t{0});
    features_.resize(end - begin + surface::kernel_padding);
    features_.resize(
        write_pair_features(table_.view_from(first, false), others, begin, end, features_.data()));
    for (const PairFeature feature : features_) {
      cast(feature / turn_steps, feature % turn_steps);
    }
    for (const PairFeature feature : features_) {
      cast_[feature / turn_steps] = 0;
    }
    std::uint16_t most = 0;
    for (const std::uint16_t votes : votes_) {
      most = std::max(most, votes);
    }
    const auto place = static_cast<std::size_t>(std::ranges::find(votes_, most) - votes_.begin());
    return {place / turn_bins, static_cast<int>(place % turn_bins), static_cast<double>(most)};
  }

 private:
  /// A feature votes once for each bearing, however many points share it.
  void cast(std::uint32_t key, std::uint32_t own_turn) {
    const std::uint32_t bearing = 1U << (own_turn / steps_a_bin);
    if ((cast_[key] & bearing) != 0) {
      return;
    }
    cast_[key] |= bearing;
    const std::uint16_t weight = table_.weight(key);
    for (const PairTable::Entry& entry : table_.entries(key)) {
      const auto turn = static_cast<std::uint8_t>(own_turn - entry.turn);
      votes_[entry.anchor * turn_bins + turn / steps_a_bin] += weight;
    }
  }

  const PairTable& table_;
  std::vector<std::uint16_t> votes_;
  std::vector<std::uint32_t> cast_;  ///< For each key, a bit for each bearing.
  std::vector<PairFeature> features_;
};

/// In the voters' units.
Pose pose_of(const Peak& peak, std::span<const Voter> model, const Voter& first,
             std::size_t anchors_a_voter) {
  const Voter& anchor = model[peak.anchor / anchors_a_voter];
  const double turn =
      2.0 * std::numbers::pi * (peak.turn_bin + 0.5 - 0.5 / steps_a_bin) / turn_bins;
  Pose pose{.rotation = nearest_rotation(
                frame_of(first, false).cast<double>().transpose() *
                rotation_from_vector(turn * Vector3::UnitZ()) *
                frame_of(anchor, peak.anchor % anchors_a_voter == 1).cast<double>())};
  pose.translation = first.point.cast<double>() - pose(anchor.point.cast<double>());
  return pose;
}

/// Poses that agree join the strongest of them.
std::vector<VotedPose> pooled(std::vector<VotedPose> poses) {
  std::ranges::stable_sort(poses, std::greater(), &VotedPose::votes);
  poses.resize(std::min<std::size_t>(poses.size(), 2000));
  std::vector<VotedPose> pools;
  for (const VotedPose& voted : poses) {
    const auto same = std::ranges::find_if(pools, [&](const VotedPose& pool) {
      return (pool.pose.translation - voted.pose.translation).squaredNorm() < 2.25 &&
             (pool.pose.rotation - voted.pose.rotation).squaredNorm() < 0.08;
    });
    if (same == pools.end()) {
      pools.push_back(voted);
    } else {
      same->votes += 0.25 * voted.votes;
    }
  }
  std::ranges::stable_sort(pools, std::greater(), &VotedPose::votes);
  return pools;
}

}  // namespace

std::vector<VotedPose> voted_poses(const surface::ScanSurface& model,
                                   const surface::ScanSurface& scene, Effort effort,
                                   const RunControl& control) {
  if (std::min(model.surface.size(), scene.surface.size()) < 20) {
    return {};
  }
  const Sampling sampling = sampling_for(effort);
  const double spacing = spacing_for(model, sampling);
  std::vector<Voter> anchors = voters_of(model, spacing, sampling);
  anchors.resize(std::min<std::size_t>(anchors.size(), 700));
  const auto reach = static_cast<float>(
      std::clamp(2.0 * model.extent.radius / (spacing * model.voxel()), 4.0, 60.0));
  const PairTable table(anchors, reach, effort != Effort::wide && model.sight && scene.sight);

  const std::vector<Voter> voters = voters_of(scene, spacing, sampling);
  const auto x_of = [](const Voter& voter) { return voter.point.x(); };
  std::vector<Voter> by_x = voters;
  std::ranges::stable_sort(by_x, {}, x_of);
  const VoterColumns columns = columns_of(by_x);
  const std::size_t references = effort != Effort::quick
                                     ? std::clamp<std::size_t>(voters.size() / 4, 600, 8000)
                                     : std::clamp<std::size_t>(voters.size() / 10, 250, 1500);
  std::vector<VotedPose> poses(std::min(voters.size(), references));
  for_each_block(poses.size(), 64, control, [&](std::size_t begin, std::size_t end) {
    Ballot ballot(table, table.anchors_a_voter() * anchors.size());
    for (std::size_t at = begin; at < end && !control.should_stop(); ++at) {
      const Voter& first = voters[at];
      const auto place_of = [&](float x) {
        return static_cast<std::size_t>(std::ranges::lower_bound(by_x, x, {}, x_of) - by_x.begin());
      };
      const Peak peak = ballot.peak_for(first, columns, place_of(x_of(first) - reach),
                                        place_of(x_of(first) + reach));
      poses[at] = {pose_of(peak, anchors, first, table.anchors_a_voter()), peak.votes};
    }
  });
  std::erase_if(poses, [](const VotedPose& voted) { return voted.votes == 0.0; });
  poses = pooled(std::move(poses));
  const auto to_file = [spacing](const surface::ScanSurface& scan) {
    return Pose{.translation = scan.extent.centre, .scale = spacing * scan.voxel()};
  };
  for (VotedPose& voted : poses) {
    voted.pose = to_file(scene) * voted.pose * to_file(model).inverse();
    voted.pose.scale = scene.voxel() / model.voxel();
  }
  return poses;
}

}  // namespace certalign::candidates
