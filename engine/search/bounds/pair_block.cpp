#include "engine/search/bounds/pair_block.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/geometry/geometry.hpp"
#include "engine/search/bounds/copy_kernels.hpp"
#include "engine/search/bounds/triples.hpp"

namespace certalign::search {

void AccumulatedMoments::add(const Vector3& source, const Vector3& target) {
  ++count_;
  source_sum_ += source;
  target_sum_ += target;
  source_products_.noalias() += source * source.transpose();
  mixed_products_.noalias() += source * target.transpose();
  target_squares_ += target.squaredNorm();
}

double AccumulatedMoments::rounding(std::size_t count, double squares) {
  return 4.0 * std::numeric_limits<double>::epsilon() * static_cast<double>(count + 64) * squares;
}

void AccumulatedMoments::add_to(CellSums& sums, const CellShape& cell) const {
  if (count_ == 0) {
    return;
  }
  using View = Eigen::Map<Vector3>;
  const Matrix3 rotation = matrix_of(cell.rotation);
  const Vector3 translation = vector_of(cell.translation);
  const auto count = static_cast<double>(count_);
  const Vector3 turned_sum = rotation * source_sum_;
  const Matrix3 turned_products = rotation * source_products_ * rotation.transpose();
  const Matrix3 mixed = rotation * mixed_products_;
  const double levers = cell.scale * cell.scale * source_products_.trace();
  const double squares = levers + target_squares_ + count * translation.squaredNorm();
  const double cost = squares + 2.0 * (translation.dot(turned_sum - target_sum_) - mixed.trace());
  const double pad = rounding(count_, squares + count);

  // The second-order remainder, summed by Cauchy-Schwarz.
  const double linear_reach = std::sqrt(std::max(cost, 0.0) + pad) +
                              cell.arc() * std::sqrt(levers) + cell.shift * std::sqrt(count);
  const double remainder = 2.0 * cell.bend() * std::sqrt(levers) * linear_reach;

  sums.interval += count;
  sums.centre += count - cost;
  sums.value += count - cost + remainder + pad;
  View(sums.force.data()) += 2.0 * (turned_sum + count * translation - target_sum_);
  View(sums.torque.data()) += 2.0 * (turned_sum.cross(translation) + skew_part(mixed));
  sums.stretch += 2.0 * (levers + turned_sum.dot(translation) - mixed.trace());
  sums.weight += count;
  View(sums.weighted_points.data()) += turned_sum;
  View(sums.weighted_products.data()) += turned_products.diagonal();
  View(sums.weighted_products.data() + 3) +=
      Vector3(turned_products(0, 1), turned_products(0, 2), turned_products(1, 2));
}

namespace {

template <typename Real>
void write_columns(const Correspondences& pairs, std::span<const PairIndex> ids, bool shaped,
                   Real* data) {
  const std::size_t stride = ids.size() + column_slack;
  for (std::size_t place = 0; place < ids.size(); ++place) {
    const Vector3& source = pairs.source[ids[place]];
    for (int axis = 0; axis < 3; ++axis) {
      data[axis * stride + place] = static_cast<Real>(source[axis]);
      data[(axis + 3) * stride + place] = static_cast<Real>(pairs.target[ids[place]][axis]);
    }
    data[6 * stride + place] = static_cast<Real>(source.norm());
    if (shaped) {
      const Primitive kind = pairs.primitive(ids[place]);
      const bool is_point = kind == Primitive::point;
      for (int axis = 0; axis < 3; ++axis) {
        data[(axis + 7) * stride + place] =
            static_cast<Real>(is_point ? 0.0 : pairs.directions[ids[place]][axis]);
      }
      const double sign = kind == Primitive::line ? -1.0 : 1.0;
      data[10 * stride + place] = static_cast<Real>(is_point ? 0.0 : sign);
      data[11 * stride + place] = static_cast<Real>(1.0 / pairs.bound(ids[place], 1.0));
    }
  }
  for (std::size_t column = 0; column < pair_column_count(shaped); ++column) {
    std::fill_n(data + column * stride + ids.size(), column_slack, Real{0});
  }
}

}  // namespace

PairBlock::PairBlock(std::size_t count, bool shaped)
    : count_(count),
      shaped_(shaped),
      data_(std::make_unique_for_overwrite<float[]>(pair_column_count(shaped_) * stride())),
      ids_(std::make_unique_for_overwrite<PairIndex[]>(stride())) {}

PairBlock::PairBlock(const Correspondences& pairs) : PairBlock(pairs.size(), !pairs.is_plain()) {
  std::iota(ids_.get(), ids_.get() + stride(), PairIndex{0});
  write_columns(pairs, ids(), shaped_, data_.get());
  for (const Vector3& source : pairs.source) {
    spread_ += source.cwiseAbs2() / static_cast<double>(count_);
  }
}

PairBlock::PairBlock(const PairBlock& parent, const float* states, std::size_t count,
                     const Correspondences* fold_from)
    : PairBlock(count, parent.shaped_) {
  accumulated_ = parent.accumulated_;
  const Triple squares =
      copy_candidates(parent.columns(), parent.ids_.get(), states, fold_from == nullptr,
                      {.data = data_.get(), .stride = stride(), .ids = ids_.get()});
  for (std::size_t place = 0; fold_from != nullptr && place < parent.size(); ++place) {
    if (states[place] == static_cast<float>(always_inlier)) {
      const PairIndex pair = parent.ids_[place];
      accumulated_.add(fold_from->source[pair], fold_from->target[pair]);
    }
  }
  spread_ = (vector_of(squares) + accumulated_.source_squares()) /
            static_cast<double>(std::max<std::size_t>(1, count_ + accumulated_.count()));
}

PairColumns<double> PairBlock::columns(const Correspondences& pairs,
                                       std::vector<double>& storage) const {
  storage.resize(pair_column_count(shaped_) * stride());
  write_columns(pairs, ids(), shaped_, storage.data());
  return {storage.data(), stride(), count_, shaped_};
}

std::size_t PairBlock::bytes() const {
  return sizeof(PairBlock) +
         stride() * (pair_column_count(shaped_) * sizeof(float) + sizeof(PairIndex));
}

}  // namespace certalign::search
