#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/random.hpp"
#include "engine/run/report.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

/// Between right and wrong, the reference pose is as likely to be at fault.
enum class Label : std::uint8_t { right, between, wrong };

struct ErrorLimits {
  double degrees = 0.0;
  double distance = 0.0;
};

/// Two scans, and which poses of them are right.
struct LabelledPair {
  std::shared_ptr<const Cloud> source;
  std::shared_ptr<const Cloud> target;
  std::optional<Pose> truth;  ///< Empty for unrelated scans.
  ErrorLimits right_within;
  ErrorLimits wrong_beyond{2.0 * right_within.degrees, 2.0 * right_within.distance};
  Vector3 anchor = Vector3::Zero();  ///< The source's point at which a distance is measured.
  Motion motion = Motion::rigid;
  bool symmetric = false;

  Label label_of(const Pose& pose) const;
  /// If the pair is symmetric, an ambiguous report may hold the truth among its candidates.
  bool is_right(const Report& report) const;

  /// These move a cloud with its viewpoint, and keep the labels true.
  void move_source(const Pose& pose);
  void move_target(const Pose& pose);
};

/// A labelled pair that is read or generated only when it is needed.
struct Example {
  std::string set;   ///< The row of the tables in which it is counted.
  std::string site;  ///< The examples of one site are left out of a fit together.
  std::string name;
  std::function<LabelledPair()> load;
};

/// A row of scans.tsv or field.tsv.
LabelledPair pair_in(const TableRow& row);

/// The rows of both tables as they stand, in the sets "scans.tsv" and "field.tsv".
std::vector<Example> table_examples();

/// Every two scans of each set in surveys.tsv.
std::vector<Example> survey_examples();

/// From sets/, each source turned at random about its scanner: "3DMatch", "3DLoMatch", "town",
/// and the unrelated pairs "no overlap" and "two rooms".
std::vector<Example> set_examples();

/// Each scan of a row of sets.tsv, and its pose in the set's frame.
std::vector<std::pair<std::filesystem::path, Pose>> scans_of_set(const TableRow& row);

/// The same on every standard library.
Random random_for(const std::string& name);

}  // namespace certalign::test
