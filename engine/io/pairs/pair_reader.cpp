#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_builder.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/clouds/point_fields.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/pairs/pair_columns.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/text/columns.hpp"
#include "engine/io/text/header.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {
namespace {

/// Marks for no return all agree with each other, and would outvote the true pairs.
Correspondences measured_among(Correspondences pairs) {
  const NoReturnMarks source(pairs.source);
  const NoReturnMarks target(pairs.target);
  PairList measured;
  PairList unmeasured;
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const bool is_mark = source.marks(pairs.source[pair]) || target.marks(pairs.target[pair]);
    (is_mark ? unmeasured : measured).push_back(pair);
  }
  if (!unmeasured.empty() && measured.size() >= 3) {
    pairs = pairs.subset(measured);
    pairs.unmeasured = std::move(unmeasured);
  }
  return pairs;
}

class PairReader {
 public:
  PairReader(InputFile& file, const ReadOptions& options)
      : table_(file, 6, "six numbers, sx sy sz tx ty tz"), kind_column_(primitive_column(table_)) {
    if (options.columns.empty() && !kind_column_) {
      refuse_a_cloud();
    }
    const FoundColumns found = find_columns(table_,
                                            {.titles = {"sx", "sy", "sz", "tx", "ty", "tz"},
                                             .find = pair_columns_named,
                                             .come_first = kind_column_.has_value()},
                                            options);
    columns_ = found.coordinates;
    follows_kind_ = found.names.empty() && options.columns.empty();
    direction_ = triple_from(std::ranges::max(columns_) + 1);
    if (const auto named = std::ranges::find(found.names, "noisebound");
        named != found.names.end()) {
      bound_column_ = named - found.names.begin();
      std::vector<std::size_t> numbers = columns_;
      numbers.push_back(*bound_column_);
      table_.learn_style(numbers);
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto named = std::ranges::find(found.names, std::string{'d', "xyz"[axis]});
      if (named != found.names.end()) {
        direction_.at(axis) = static_cast<std::size_t>(named - found.names.begin());
      }
    }
  }

  Correspondences read() {
    std::vector<double> bounds;
    while (table_.next_row()) {
      if (pairs_.size() == limits::pairs) {
        table_.fail("there are more than the limit of " + counted(limits::pairs, "correspondence"));
      }
      read_row();
      if (bound_column_) {
        bounds.push_back(bound_at(*bound_column_));
      }
    }
    pairs_.noise_bounds = std::move(bounds);
    // A line or a plane may well be given by the origin.
    return pairs_.has_lines_or_planes() ? std::move(pairs_) : measured_among(std::move(pairs_));
  }

 private:
  void refuse_a_cloud() const {
    for (const Header& header : possible_headers(table_)) {
      if (header.names.size() == table_.width() && names_a_cloud(header.names)) {
        table_.file().fail("its header describes a point cloud, not correspondences");
      }
    }
  }

  /// A value that is not finite more often shows a fault than a missing measurement.
  Vector3 vector_at(const FieldTriple& columns) const {
    Vector3 vector;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double value = table_.number(columns[axis]);
      if (!(std::abs(value) <= limits::coordinate)) {
        table_.fail(excerpt(table_.cells()[columns[axis]]) + " is not a finite coordinate below " +
                    rounded_text(limits::coordinate));
      }
      vector[static_cast<Eigen::Index>(axis)] = value;
    }
    return vector;
  }

  double bound_at(std::size_t column) const {
    const double bound = table_.number(column);
    if (std::isnan(bound) || bound <= 0.0 || bound > limits::coordinate) {
      table_.fail("the noise bound must be a positive length, not " +
                  excerpt(table_.cells()[column]));
    }
    return bound;
  }

  void read_row() {
    const Cells& cells = table_.cells();
    const std::size_t kind_column = kind_column_.value_or(0);
    const std::string_view word = kind_column < cells.size() ? cells[kind_column] : "";
    const std::optional<Primitive> kind = primitive_named(word);
    if (follows_kind_ && (kind || kind_column_)) {
      // A point's row may leave out its direction, or its kind too.
      const std::size_t first = kind_column + (kind || word.empty() ? 1 : 0);
      if (!kind && cells.size() > first + 6 && !cells[first + 6].empty()) {
        table_.fail("the row must start with point, line or plane, not " + excerpt(word));
      }
      add(kind, triple_from(first), triple_from(first + 3), triple_from(first + 6));
      return;
    }
    table_.check_width();
    if (kind_column_ && !kind) {
      table_.fail(excerpt(word) + " is not point, line or plane");
    }
    add(kind, {columns_[0], columns_[1], columns_[2]}, {columns_[3], columns_[4], columns_[5]},
        direction_);
  }

  void add(std::optional<Primitive> kind, const FieldTriple& source, const FieldTriple& target,
           const FieldTriple& direction) {
    const Vector3 from = vector_at(source);
    pairs_.add(from, vector_at(target));
    if (kind.value_or(Primitive::point) == Primitive::point) {
      return;
    }
    const Vector3 along = vector_at(direction);
    if (along.isZero(0.0)) {
      table_.fail("a " + std::string(name_of(*kind)) + " needs a direction that is not zero");
    }
    pairs_.primitives.resize(pairs_.size(), Primitive::point);
    pairs_.directions.resize(pairs_.size(), Vector3::Zero());
    pairs_.primitives.back() = *kind;
    // Normalising twice could change the last bit of what we wrote.
    const bool is_unit = std::abs(along.squaredNorm() - 1.0) < 1e-15;
    pairs_.directions.back() = is_unit ? along : along.stableNormalized();
  }

  Table table_;
  std::optional<std::size_t> kind_column_;
  std::optional<std::size_t> bound_column_;
  std::vector<std::size_t> columns_;
  FieldTriple direction_{};
  bool follows_kind_ = false;  ///< No header or choice fixes the columns.
  Correspondences pairs_;
};

}  // namespace

Correspondences pairs_in(InputFile& file, const ReadOptions& options) {
  require_plain_text(file, "a list of correspondences");
  return PairReader(file, options).read();
}

Correspondences read_pairs(const std::filesystem::path& path, const RunControl& control,
                           const ReadOptions& options) {
  return reading(path, control, [&](InputFile& file) { return pairs_in(file, options); });
}

}  // namespace certalign::io
