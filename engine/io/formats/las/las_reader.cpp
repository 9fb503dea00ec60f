#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_builder.hpp"
#include "engine/io/formats/binary/records.hpp"
#include "engine/io/formats/las/las_fields.hpp"
#include "engine/io/formats/las/laz.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/records/record_keeper.hpp"

namespace certalign::io {

namespace {

void describe_las(const LasFile& las, Original& original) {
  original.step = las.scale.cwiseAbs().minCoeff();
  original.system = las.system();
  original.notes = las.notes;
  if (std::ranges::any_of(las.records, [](const LasRecord& record) {
        return record.user() != "LASF_Projection" && !record.is("LASF_Spec", 4) &&
               !record.is("liblas", 2112) && !is_about_compression(record);
      })) {
    original.parts.emplace_back("the LAS file's further records");
  }
}

/// LAZ has no checksums, so this may be the only sign of a flipped bit.
void note_strays(const LasFile& las, std::span<const Vector3> points, Original& original) {
  const Vector3 margin = 0.01 * las.bounds.sizes() + 2.0 * las.scale.cwiseAbs();
  const Box3 room(las.bounds.min() - margin, las.bounds.max() + margin);
  const auto strays =
      std::ranges::count_if(points, [&](const Vector3& point) { return !room.contains(point); });
  if (strays > 0 && !las.bounds.sizes().isZero(0.0)) {
    original.notes.push_back("It has " + counted(strays, "point") +
                             " outside the bounds in its header, and may be damaged.");
  }
}

/// Where the extended records or the waveforms begin, or else the file ends.
std::uint64_t end_of_points(const LasFile& las, const InputFile& file) {
  std::uint64_t end = file.size();
  for (const auto& [place, minor] :
       {std::pair(las_at::waveforms_start, 3), {las_at::extended_start, 4}}) {
    if (las.header[las_at::minor] >= minor && las.header.size() >= place + 8) {
      const auto start = load<std::uint64_t>(&las.header[place]);
      end = start >= file.position() ? std::min(end, start) : end;
    }
  }
  return end;
}

}  // namespace

Cloud read_las(InputFile& file, const ReadOptions& /*options*/) {
  LasFile las = read_las_file(file);
  const RecordLayout layout = las_layout(las);
  CloudBuilder builder(file, layout.named_fields(), layout);
  describe_las(las, builder.original());
  // In version 1.0 the bit is part of the class.
  const bool can_withhold = las.header[las_at::minor] > 0;
  const RecordLayout::Field& withheld =
      *std::ranges::find(layout.fields, "withheld", &RecordLayout::Field::title);
  RecordKeeper keeper(builder.original());
  const auto add = [&](const char* record) {
    builder.add([&](std::size_t field) { return layout.value(record, field); });
    keeper.keep_bytes({record, layout.bytes});
    if (can_withhold && withheld.read(record + withheld.offset) != 0.0) {
      builder.leave_out_last(Absence::withheld);
    }
  };
  if (las.is_compressed) {
    builder.expect(las.count);
    expand_laz(file, las, add);
    note_strays(las, builder.points(), builder.original());
  } else {
    file.check_claim(las.count, las.point_bytes, "points");
    builder.expect(las.count);
    for (std::uint64_t point = 0; point < las.count; ++point) {
      add(file.take(las.point_bytes));
    }
    check_no_more_records(file, las.count, end_of_points(las, file), builder.original());
  }
  builder.original().frame = std::move(las);
  return builder.finish();
}

}  // namespace certalign::io
