#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/io/clouds/point_fields.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/records/original.hpp"

namespace certalign::io {

/// The largest numbers of a float or a double, with which rasters fill their empty cells.
bool is_huge_fill(double value);

/// What scanners and rasters write where they measured nothing: a huge number, the origin over and
/// over, or a value such as -9999 that stands far apart from the rest of its axis.
class NoReturnMarks {
 public:
  /// Finds those in use among some points.
  explicit NoReturnMarks(std::span<const Vector3> points);

  bool marks(const Vector3& point) const;
  /// "z = -9999", or empty if no point is marked.
  std::string text() const;

 private:
  bool origin_ = false;
  std::array<std::vector<double>, 3> fills_;
};

/// Fails if the count is past the limit.
void check_point_count(const InputFile& file, std::uint64_t count);

/// Collects what a reader finds, within the limits. Memory is reserved for a header's count only
/// once the first points have proved real.
class CloudBuilder {
 public:
  /// Fails if the fields have no position.
  CloudBuilder(const InputFile& file, const PointFields& fields, RecordLayout layout = {});

  /// For the reader to add all else that the file holds.
  Original& original() { return *original_; }

  /// Checks the count too.
  void expect(std::uint64_t count);
  /// The rest of the file is points like the first ones.
  void expect_points_to_the_end() { estimates_ = true; }

  /// `value_of(field)` is the record's value there.
  template <typename ValueOf>
  void add(ValueOf value_of) {
    const auto three = [&](const FieldTriple& at) {
      const double first = value_of(at[0]);
      const double second = value_of(at[1]);
      return Vector3(first, second, value_of(at[2]));
    };
    add_position(three(*fields_.position));
    if (fields_.colour) {
      add_colour(three(*fields_.colour));
    } else if (fields_.packed_colour) {
      add_packed_colour(value_of(*fields_.packed_colour));
    }
    if (fields_.intensity) {
      add_intensity(value_of(*fields_.intensity));
    }
    if (fields_.normal) {
      cloud_.normals.push_back(normal_of(three(*fields_.normal)));
    }
  }

  /// The file itself says that the last point is none.
  void leave_out_last(Absence why) { leave_out(cloud_.size() - 1, why); }
  /// In ascending order.
  void leave_out(std::size_t point, Absence why);

  /// A polygon's corners, counted over all the points that the file holds.
  void add_face(std::span<const double> corners);

  std::span<const Vector3> points() const { return cloud_.points; }

  /// For a format that keeps normals apart from its points.
  void set_normal(std::size_t point, const Vector3& normal);

  /// Drops and counts the records that are no points. Fails if none is left.
  Cloud finish();

 private:
  static Eigen::Vector3f normal_of(const Vector3& normal);
  void make_room();
  void add_position(const Vector3& position);
  void add_colour(const Vector3& colour);
  void add_packed_colour(double packed);
  void add_intensity(double intensity);
  void find_gaps();
  void drop_gaps();

  const InputFile& file_;
  PointFields fields_;
  Cloud cloud_;
  std::shared_ptr<Original> original_ = std::make_shared<Original>();
  std::vector<std::pair<std::uint32_t, Absence>> left_out_;
  std::uint64_t expected_ = 0;
  bool estimates_ = false;
  double colour_range_;  ///< 1, 255 or 65535: the least that holds every value so far.
};

}  // namespace certalign::io
