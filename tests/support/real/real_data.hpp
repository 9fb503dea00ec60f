#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace certalign::test {

/// The folder that CERTALIGN_DATA_DIR names, or an empty path.
std::filesystem::path data_folder();

using TableRow = std::map<std::string, std::string, std::less<>>;

/// A tab-separated table of the data folder, each row by column name.
std::vector<TableRow> data_table(const std::string& name);

}  // namespace certalign::test

#define REQUIRE_REAL_DATA()                     \
  if (certalign::test::data_folder().empty()) { \
    QSKIP("CERTALIGN_DATA_DIR is not set.");    \
  }
