#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/io/clouds/cloud_builder.hpp"
#include "engine/io/records/record_layout.hpp"

namespace certalign::io {

// Binary records of a fixed size, in the builder's layout.

/// Checks the count against the file's size first.
void read_records(InputFile& file, std::uint64_t count, CloudBuilder& builder);

/// The block holds whole records, with all of one field's values before the next field's.
void read_columns(const InputFile& file, std::string_view block, CloudBuilder& builder);

/// Puts one record of such a block together.
void gather_record(const RecordLayout& layout, std::string_view block, std::size_t point,
                   std::string& record);

/// Call it after the last record that a header counts. It fails if whole records follow before
/// `end`, since writing the cloud over its file would destroy them. Zeros are padding.
void check_no_more_records(InputFile& file, std::uint64_t count, std::uint64_t end,
                           Original& original);

}  // namespace certalign::io
