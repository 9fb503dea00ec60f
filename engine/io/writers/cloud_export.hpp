#pragma once

#include <any>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/read_options.hpp"
#include "engine/io/records/record_cursor.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::io {

/// A cloud that is never in memory whole. Its parts have one layout, and no gaps.
struct CloudParts {
  std::size_t points = 0;
  std::size_t count = 0;
  std::function<Cloud(std::size_t)> part;
};

/// A cloud on its way to a file, moved a point at a time so that it is never copied.
struct CloudExport {
  const std::filesystem::path& path;
  const Cloud& cloud;
  const Pose& pose;
  const WriteOptions& options;
  const RunControl& control;
  AtomicFile& file;
  std::vector<std::string> lost;  ///< What the file cannot hold: "the faces".
  std::vector<std::string> notes;
  /// With these, `cloud` has only the extremes of each coordinate and field, to choose types by.
  const CloudParts* parts = nullptr;

  std::size_t size() const { return parts != nullptr ? parts->points : cloud.size(); }

  /// Null unless the cloud came from a file of that format, and gets no new field.
  template <typename Frame>
  const Frame* frame() const {
    const bool in_step =
        records_of(cloud) != nullptr || (cloud.original && cloud.original->records.size() == 0);
    return in_step && options.added.empty() ? std::any_cast<Frame>(&cloud.original->frame)
                                            : nullptr;
  }

  /// Float or double. Coordinates that were `declared` doubles in this same format stay so.
  Scalar coordinate_type(const Scalar& declared = float_scalar) const;
  CoordinateSystem system() const { return options.system.value_or(system_of(cloud)); }

  using Visit = std::function<void(const RecordCursor&)>;
  /// These report progress, and obey Stop.
  void for_each_record(const Visit& visit) const;
  void for_each_point(const Visit& visit) const;

  /// A mark for no return stays as it is.
  Vector3 position_at(const RecordCursor& cursor) const;
  /// Only for a cloud with normals.
  Vector3 normal_at(const RecordCursor& cursor) const;

  /// What a format can hold, beside values for each point.
  struct Room {
    bool faces = false;
    bool grid = false;
    bool viewpoint = false;
    bool gaps = false;
  };
  /// Adds to `lost` what writing in a format other than the cloud's own loses.
  void leave_own_format(const Room& room);

  [[noreturn]] void fail(const std::string& cause) const;
};

}  // namespace certalign::io
