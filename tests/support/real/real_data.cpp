#include "tests/support/real/real_data.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace certalign::test {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, '\t');) {
    cells.push_back(cell);
  }
  return cells;
}

}  // namespace

std::filesystem::path data_folder() {
  const char* folder = std::getenv("CERTALIGN_DATA_DIR");
  return folder != nullptr ? folder : "";
}

std::vector<TableRow> data_table(const std::string& name) {
  std::ifstream file(data_folder() / name);
  std::string line;
  if (!std::getline(file, line)) {
    throw std::runtime_error("Cannot read " + (data_folder() / name).string());
  }
  const std::vector<std::string> columns = cells_of(line);
  std::vector<TableRow> rows;
  while (std::getline(file, line)) {
    std::vector<std::string> cells = cells_of(line);
    cells.resize(columns.size());
    TableRow& row = rows.emplace_back();
    for (std::size_t column = 0; column < columns.size(); ++column) {
      row[columns[column]] = cells[column];
    }
  }
  return rows;
}

}  // namespace certalign::test
