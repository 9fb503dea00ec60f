#include "engine/io/writers/cloud_export.hpp"

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/precision.hpp"

namespace certalign::io {

Scalar CloudExport::coordinate_type(const Scalar& declared) const {
  const bool are_floats =
      options.precision == Precision::automatic
          ? (declared.kind != 'f' || declared.size != 8) && floats_suffice(cloud, pose, control)
          : options.precision == Precision::floats;
  return {'f', are_floats ? 4U : 8U, declared.order};
}

void CloudExport::for_each_record(const Visit& visit) const {
  constexpr std::size_t records_between_reports = 16384;
  const auto all = static_cast<double>(size() + cloud.dropped);
  std::size_t done = 0;
  const auto visit_all = [&](const Cloud& part) {
    for (RecordCursor cursor(part); cursor.next(); ++done) {
      if (done % records_between_reports == 0) {
        control.report(FractionEvent{.done = static_cast<double>(done) / all});
        control.throw_if_cancelled();
      }
      visit(cursor);
    }
  };
  if (parts == nullptr) {
    visit_all(cloud);
    return;
  }
  for (std::size_t at = 0; at < parts->count; ++at) {
    visit_all(parts->part(at));
  }
}

void CloudExport::for_each_point(const Visit& visit) const {
  for_each_record([&](const RecordCursor& cursor) {
    if (cursor.gap() == nullptr) {
      visit(cursor);
    }
  });
}

Vector3 CloudExport::position_at(const RecordCursor& cursor) const {
  const bool is_mark = cursor.gap() != nullptr && cursor.gap()->why != Absence::withheld;
  return is_mark ? cursor.position() : pose(cursor.position());
}

Vector3 CloudExport::normal_at(const RecordCursor& cursor) const {
  const Original* original = records_of(cloud);
  if (original == nullptr || !original->roles.normal) {
    return pose.rotation * cursor.cloud().normals[cursor.point()].cast<double>();
  }
  const auto [x, y, z] = *original->roles.normal;
  return pose.rotation * Vector3(cursor.value(x), cursor.value(y), cursor.value(z));
}

void CloudExport::leave_own_format(const Room& room) {
  if (!room.faces && !cloud.triangles.empty()) {
    lost.emplace_back("the faces");
  }
  if (cloud.viewpoint && !room.viewpoint) {
    lost.emplace_back("the scanner's position");
  }
  if (!cloud.original) {
    return;
  }
  const Original& original = *cloud.original;
  const bool keeps_grid = room.grid && original.grid;
  if (original.grid && !keeps_grid) {
    lost.push_back("the grid of " + count_text(original.grid->front()) + " by " +
                   count_text(original.grid->back()));
  }
  if (cloud.dropped > 0 && !keeps_grid && !room.gaps) {
    lost.push_back(dropped_text(cloud));
  }
  lost.insert(lost.end(), original.parts.begin(), original.parts.end());
}

void CloudExport::fail(const std::string& cause) const {
  throw FileError("Cannot write " + printable(path.string()) + ": " + cause + ".");
}

}  // namespace certalign::io
