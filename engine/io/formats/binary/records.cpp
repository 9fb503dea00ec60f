#include "engine/io/formats/binary/records.hpp"

#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/io/records/record_keeper.hpp"

namespace certalign::io {

void read_records(InputFile& file, std::uint64_t count, CloudBuilder& builder) {
  const RecordLayout& layout = builder.original().layout;
  file.check_claim(count, layout.bytes, "points");
  builder.expect(count);
  RecordKeeper keeper(builder.original());
  for (std::uint64_t point = 0; point < count; ++point) {
    const char* record = file.take(layout.bytes);
    builder.add([&](std::size_t field) { return layout.value(record, field); });
    keeper.keep_bytes({record, layout.bytes});
  }
}

void check_no_more_records(InputFile& file, std::uint64_t count, std::uint64_t end,
                           Original& original) {
  const std::uint64_t left = end - std::min(end, file.position());
  const std::size_t record = original.layout.bytes;
  const auto looked_at = static_cast<std::size_t>(std::min<std::uint64_t>(left, 4096));
  if (left < record ||
      file.peek(looked_at).substr(0, looked_at).find_first_not_of('\0') == std::string_view::npos) {
    return;
  }
  if (left % record == 0) {
    file.fail("its header counts " + counted(count, "point") + ", but " +
              counted(left / record, "more whole record") + " follow them. Mend the count");
  }
  original.notes.push_back(counted(left, "byte") + " after the " + counted(count, "point") +
                           " that its header counts were left out.");
}

void read_columns(const InputFile& file, std::string_view block, CloudBuilder& builder) {
  const RecordLayout& layout = builder.original().layout;
  RecordKeeper keeper(builder.original());
  std::string record;
  for (std::size_t point = 0; point < block.size() / layout.bytes; ++point) {
    file.throw_if_cancelled();
    gather_record(layout, block, point, record);
    builder.add([&](std::size_t field) { return layout.value(record.data(), field); });
    keeper.keep_bytes(record);
  }
}

void gather_record(const RecordLayout& layout, std::string_view block, std::size_t point,
                   std::string& record) {
  const std::size_t count = block.size() / layout.bytes;
  record.clear();
  for (const RecordLayout::Field& field : layout.fields) {
    record += block.substr(field.offset * count + field.bytes() * point, field.bytes());
  }
}

}  // namespace certalign::io
