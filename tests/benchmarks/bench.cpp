#include "tests/benchmarks/bench.hpp"

#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <stdexcept>
#include <utility>

#include "engine/base/stopwatch.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::bench {
namespace {

struct Section {
  std::string summary;
  void (*run)() = nullptr;
};

std::map<std::string, Section>& sections() {
  static std::map<std::string, Section> entered;
  return entered;
}

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) {
      return 1024.0 * std::stod(line.substr(field.size()));
    }
  }
  throw std::runtime_error("The system does not report " + field);
}

int run_sections(std::vector<std::string> names) {
  const auto is_known = [](const std::string& name) { return sections().contains(name); };
  if (!std::ranges::all_of(names, is_known)) {
    std::cout << "certalign-bench [SECTIONS]\n";
    for (const auto& [name, section] : sections()) {
      std::cout << "  " << std::left << std::setw(14) << name << section.summary << '\n';
    }
    return names.front() == "--help" ? 0 : 2;
  }
  if (names.empty()) {
    for (const auto& entry : sections()) {
      names.push_back(entry.first);
    }
  }
  for (const std::string& name : names) {
    note("## " + name + ": " + sections()[name].summary);
    sections()[name].run();
  }
  return 0;
}

}  // namespace

bool add_section(const char* name, const char* summary, void (*run)()) noexcept {
  return sections().emplace(name, Section{summary, run}).second;
}

Table::Table(std::vector<std::string> columns) : columns_(std::move(columns)) {
  std::cout << '\n';
  row(columns_);
  row(std::vector<std::string>(columns_.size(), "---"));
}

void Table::row(const std::vector<std::string>& cells) const {
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const auto width = std::max<std::size_t>(columns_.at(column).size(), column == 0 ? 32 : 9);
    std::cout << "| " << std::left << std::setw(static_cast<int>(width)) << cells[column] << ' ';
  }
  std::cout << '|' << std::endl;
}

void note(const std::string& text) { std::cout << '\n' << text << std::endl; }

bool has_real_data() {
  if (test::data_folder().empty()) {
    note("Skipped: CERTALIGN_DATA_DIR is not set.");
  }
  return !test::data_folder().empty();
}

double seconds_of(const std::function<void()>& work) {
  const Stopwatch clock;
  work();
  return clock.seconds();
}

double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

std::string milliseconds_text(double seconds) { return rounded_text(1000.0 * seconds) + " ms"; }

double peak_bytes_of(const std::function<void()>& work) {
  malloc_trim(0);
  // Linux takes this as "forget the peak so far".
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) {
    note("The peak cannot be reset here, so it may be an earlier section's.");
  }
  const double before = status_bytes("VmRSS:");
  work();
  return status_bytes("VmHWM:") - before;
}

}  // namespace certalign::bench

int main(int argc, char** argv) {
  try {
    return certalign::bench::run_sections({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
