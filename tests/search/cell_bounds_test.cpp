#include "engine/geometry/fitting/cost.hpp"
#include "engine/search/bounds/cell_bounder.hpp"
#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/bounds/conflict_bound.hpp"
#include "engine/search/bounds/relaxation.hpp"
#include "engine/search/cell_inspection.hpp"
#include "engine/search/search_coordinates.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {
namespace {

/// A box, and pairs that are nearly inliers at one of its corners, where bounds are tightest.
struct CellCase {
  SearchSpace space;
  PoseBox box;
  Pose corner;
  Correspondences pairs;  ///< In the box's coordinates.
};

struct CellKind {
  Motion motion = Motion::rigid;
  bool is_shaped = false;  ///< With lines, planes and a bound for each pair.
};

constexpr std::array<CellKind, 8> cell_kinds{{{Motion::rigid},
                                              {Motion::axis},
                                              {Motion::rotation},
                                              {Motion::translation},
                                              {Motion::similarity},
                                              {Motion::rigid, true},
                                              {Motion::axis, true},
                                              {Motion::similarity, true}}};

CellKind kind_at(std::uint64_t seed) { return cell_kinds.at(seed / 6 % cell_kinds.size()); }

Pose pose_in(PoseBox box, const Vector3& turn, const Vector3& shift, double growth = 0.0) {
  box.rotation += turn.cwiseProduct(box.rotation_half);
  box.translation += shift.cwiseProduct(box.translation_half);
  box.log_scale += growth * box.log_scale_half;
  return SearchSpace{.model = {.motion = Motion::similarity}}.pose_at(box);
}

MotionModel model_of(const PoseBox& box) {
  return {.motion = box.log_scale_half > 0.0 ? Motion::similarity : Motion::rigid,
          .scale_range = {0.1, 10.0}};
}

CellCase cell_case(std::uint64_t seed, CellKind kind, std::size_t count) {
  Random random(seed);
  const MotionModel model{.motion = kind.motion, .scale_range = {0.1, 10.0}};
  CellCase made{.space = search::space_of_rotations(model, Matrix3::Identity())};
  const double lever = std::exp(random.uniform(0.0, 5.0));
  const double movement = std::exp(random.uniform(-4.0, 3.0));
  const auto sides = [&](double longest) -> Vector3 {
    return longest * random.in_box({Vector3::Zero(), Vector3::Ones()}).array().cube();
  };
  const Vector3 turns = made.space.root.rotation_half / pi;
  made.box.rotation = random.in_ball(3.0).cwiseProduct(turns);
  made.box.rotation_half = sides(std::min(movement / lever, 2.0)).cwiseProduct(turns);
  if (model.translates()) {
    made.box.translation = random.in_ball(lever);
    made.box.translation_half = sides(seed % 2 == 0 ? movement : 0.01 * movement);
  }
  if (kind.motion == Motion::similarity) {
    made.box.log_scale = random.uniform(-1.0, 1.0);
    made.box.log_scale_half = sides(std::min(movement / lever, 1.0)).x();
  }
  const Vector3 turn = random.direction().cwiseSign();
  made.corner = pose_in(made.box, turn, random.direction().cwiseSign(), seed % 4 < 2 ? 1.0 : -1.0);
  const Pose centre = pose_in(made.box, Vector3::Zero(), Vector3::Zero());
  Correspondences pairs;
  while (pairs.size() < count) {
    const Vector3 source = random.in_ball(lever);
    const Vector3 onward = (made.corner(source) - centre(source)).normalized();
    const Vector3 noise = seed % 3 == 0 ? random.in_ball(1.5) : Vector3(random.uniform() * onward);
    const double bound = kind.is_shaped ? std::exp(random.uniform(-1.5, 1.5)) : 1.0;
    pairs.add(source, made.corner(source) + bound * noise);
    if (kind.is_shaped) {
      pairs.noise_bounds.resize(pairs.size());
      pairs.noise_bounds.back() = bound;
    }
  }
  if (kind.is_shaped) {
    pairs = with_lines_and_planes(std::move(pairs), seed / 5);
  }
  made.pairs = search::in_coordinates(pairs, all_pairs(count), made.space);
  return made;
}

std::vector<Pose> drawn_poses(const CellCase& cell) {
  Random random(1);
  std::vector<Pose> poses{cell.corner};
  while (poses.size() < 40) {
    // Most land on faces, edges and corners.
    const Vector3 turn = random.in_ball(2.5).cwiseMax(-1.0).cwiseMin(1.0);
    const double growth = std::clamp(random.uniform(-2.5, 2.5), -1.0, 1.0);
    poses.push_back(
        pose_in(cell.box, turn, random.in_ball(2.5).cwiseMax(-1.0).cwiseMin(1.0), growth));
  }
  return poses;
}

struct KernelRun {
  search::PairBlock block;
  search::CellShape shape;
  std::vector<float> states;

  KernelRun(const Correspondences& pairs, const PoseBox& box)
      : block(pairs), shape(search::shape_of(box)), states(pairs.size(), 1.0F) {
    states.resize(pairs.size() + search::column_slack);
    shape.pad = 1e-4;
  }
};

double interval_bound(const Correspondences& pairs, const PoseBox& box) {
  KernelRun run(pairs, box);
  return search::interval_sums(run.block.columns(), run.shape, run.states.data()).interval + 1e-5;
}

template <bool curved, bool accumulated>
double relaxation_bound(const Correspondences& pairs, const PoseBox& box) {
  KernelRun run(pairs, box);
  run.shape.curved = curved;
  search::CellSums sums =
      search::relaxation_sums(run.block.columns(), run.shape, run.states.data());
  if (accumulated && pairs.is_plain()) {
    const search::PairBlock rest(run.block, run.states.data(), sums.candidates - sums.always,
                                 &pairs);
    sums = search::relaxation_sums(rest.columns(), run.shape, run.states.data());
    rest.accumulated().add_to(sums, run.shape);
  }
  return std::min(sums.interval, search::relaxation_plane(sums, run.shape).highest()) + 1e-5;
}

double conflicts_bound(const Correspondences& pairs, const PoseBox& box) {
  KernelRun run(pairs, box);
  return run.shape.angle < pi / 2.0
             ? search::conflict_bound(run.block.columns(), run.states.data(), run.shape, 1e9).score
             : 1e9;
}

double whole_bound(const Correspondences& pairs, const PoseBox& box) {
  search::Cell cell = search::root_cell(box, pairs);
  search::CellBounder(pairs, {.model = model_of(box)}).bound(cell, -1e9);
  return cell.bound;
}

using CellBound = double (*)(const Correspondences&, const PoseBox&);

/// The seeds at which a drawn pose scores above the bound, when the bound is given a box whose
/// sides are `reach` of the true ones, and is itself multiplied by `height`.
std::vector<std::uint64_t> violations(CellBound bound, CellKind kind,
                                      const std::vector<std::uint64_t>& all_seeds,
                                      double reach = 1.0, double height = 1.0) {
  std::vector<std::uint64_t> failed;
  for (const std::uint64_t seed : all_seeds) {
    const CellCase cell = cell_case(seed, kind, std::array{1, 2, 2, 5, 37}[seed % 5]);
    PoseBox box = cell.box;
    box.rotation_half *= reach;
    box.translation_half *= reach;
    box.log_scale_half *= reach;
    const double limit = height * bound(cell.pairs, box);
    if (std::ranges::any_of(drawn_poses(cell), [&](const Pose& pose) {
          return support_for(cell.pairs, pose, 1.0).score > limit;
        })) {
      failed.push_back(seed);
    }
  }
  return failed;
}

constexpr std::array<CellBound, 6> cell_bounds{interval_bound,
                                               relaxation_bound<false, false>,
                                               relaxation_bound<true, false>,
                                               relaxation_bound<true, true>,
                                               whole_bound,
                                               conflicts_bound};

/// The least distance between two pairs' residuals over a ball of rotations, by trigonometry.
double least_difference(const CellCase& cell, std::size_t first, std::size_t second) {
  const Vector3 from = rotation_from_vector(cell.box.rotation) *
                       (cell.pairs.source[first] - cell.pairs.source[second]);
  const Vector3 to = cell.pairs.target[first] - cell.pairs.target[second];
  const double angle = std::max(
      0.0, std::atan2(from.cross(to).norm(), from.dot(to)) - cell.box.rotation_half.norm());
  return std::hypot(from.norm() * std::cos(angle) - to.norm(), from.norm() * std::sin(angle));
}

}  // namespace

class CellBoundsTest : public QObject {
  Q_OBJECT

 private slots:
  void no_pose_in_a_cell_scores_above_its_bounds() {
    const std::vector<std::uint64_t> all_seeds = seeds(600);
    for_each_simd_target([&] {
      for (const CellKind kind : cell_kinds) {
        for (std::size_t bound = 0; bound < cell_bounds.size(); ++bound) {
          const std::vector<std::uint64_t> failed = violations(cell_bounds[bound], kind, all_seeds);
          QVERIFY2(failed.empty(),
                   at_seed(failed.empty() ? 0 : failed.front(),
                           std::string(name_of(kind.motion)) + (kind.is_shaped ? ", shaped" : "") +
                               ", bound " + std::to_string(bound)));
        }
      }
    });
  }

  void the_sampling_catches_a_bound_that_is_five_percent_too_tight() {
    std::vector<std::uint64_t> fixed_seeds(600);
    std::iota(fixed_seeds.begin(), fixed_seeds.end(), 1);
    for (const CellKind kind : cell_kinds) {
      for (const CellBound bound : cell_bounds) {
        QVERIFY(!violations(bound, kind, fixed_seeds, 1.0, 0.95).empty());
        QVERIFY(bound == conflicts_bound || !violations(bound, kind, fixed_seeds, 0.95).empty());
      }
    }
  }

  void contraction_keeps_every_pose_above_the_cutoff() {
    std::size_t contracted = 0;
    for (const std::uint64_t seed : seeds(3000)) {
      const CellCase made = cell_case(seed, kind_at(seed), 12);
      for (const Pose& pose : {made.corner, drawn_poses(made).back()}) {
        search::Cell cell = search::root_cell(made.box, made.pairs);
        search::CellBounder(made.pairs, {.model = model_of(made.box)})
            .bound(cell, support_for(made.pairs, pose, 1.0).score - 1e-9);
        QVERIFY2(cell.is_open(), at_seed(seed));
        contracted += cell.fate == CellFate::contracted ? 1 : 0;
        const Vector3 offset = pose.translation - cell.box.translation;
        QVERIFY2((offset.cwiseAbs() - cell.box.translation_half).maxCoeff() < 1e-9, at_seed(seed));
        QVERIFY2(
            std::abs(std::log(pose.scale) - cell.box.log_scale) - cell.box.log_scale_half < 1e-9,
            at_seed(seed));
        const Vector3 turn = vector_from_rotation(pose.rotation) - cell.box.rotation;
        QVERIFY2(made.box.rotation.norm() + made.box.rotation_half.norm() > pi ||
                     (turn.cwiseAbs() - cell.box.rotation_half).maxCoeff() < 1e-9,
                 at_seed(seed));
      }
    }
    QVERIFY(contracted > 0);
  }

  void the_kernels_match_the_plain_version() {
    for_each_simd_target([] {
      for (const std::uint64_t seed : seeds(400)) {
        const CellCase cell = cell_case(seed, kind_at(seed), 37);
        if (cell.box.rotation_half.norm() > 0.4) {
          continue;
        }
        const search::CellInspection plain(cell.pairs, 1.0, cell.space, cell.box);
        KernelRun run(cell.pairs, cell.box);
        run.shape.pad = 0.0;
        std::vector<double> storage;
        std::vector<double> states(run.states.size());
        const search::PairColumns<double> columns = run.block.columns(cell.pairs, storage);
        const search::CellSums wide = search::relaxation_sums(columns, run.shape, states.data());
        QCOMPARE(wide.candidates, plain.candidates().size());
        CHECK_NEAR(37.0 - wide.interval, plain.interval_cost(), 1e-9);
        const Pose centre = pose_in(cell.box, Vector3::Zero(), Vector3::Zero());
        CHECK_NEAR(wide.centre, support_for(cell.pairs, centre, 1.0).score, 1e-9);
        CHECK_NEAR(
            search::relaxation_sums(run.block.columns(), run.shape, run.states.data()).interval,
            wide.interval, 2e-3);
        CHECK_NEAR(
            search::interval_sums(run.block.columns(), run.shape, run.states.data()).interval,
            search::interval_sums(columns, run.shape, states.data()).interval, 2e-3);
        for (const Pose& pose : drawn_poses(cell)) {
          QVERIFY2(plain.relaxed_cost(pose) <= support_for(cell.pairs, pose, 1.0).cost + 1e-9,
                   at_seed(seed));
        }
      }
    });
  }

  void two_pairs_conflict_exactly_from_the_root_of_two() {
    for_each_simd_target([] {
      std::array<std::size_t, 3> seen{};
      for (const std::uint64_t seed : seeds(3000)) {
        const CellCase cell = cell_case(seed, {}, 2);
        const double least = least_difference(cell, 0, 1);
        const auto classes = static_cast<std::size_t>(conflicts_bound(cell.pairs, cell.box));
        if (classes <= 2) {
          ++seen[classes];
          // Single precision needs a margin that grows with the squared lengths.
          const double margin =
              0.01 + 3e-5 * (cell.pairs.source[0] - cell.pairs.source[1]).squaredNorm();
          QVERIFY2(classes == 1 ? least * least >= 2.0 : least * least < 2.0 + margin,
                   at_seed(seed));
        }
      }
      QVERIFY(seen[1] > 0 && seen[2] > 0);
    });
  }
};

const bool cell_bounds_registered = registered<CellBoundsTest>();

}  // namespace certalign::test

#include "cell_bounds_test.moc"
