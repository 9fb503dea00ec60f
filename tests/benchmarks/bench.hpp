#pragma once

#include <functional>
#include <string>
#include <vector>

namespace certalign::bench {

/// Enters a section under its name: `const bool stop_added = add_section("stop", "...", run);`
/// It should print tables, and take a minute or two at most.
bool add_section(const char* name, const char* summary, void (*run)()) noexcept;

/// Prints a Markdown table, a row at a time, so that a long section shows its progress.
class Table {
 public:
  explicit Table(std::vector<std::string> columns);

  void row(const std::vector<std::string>& cells) const;

 private:
  std::vector<std::string> columns_;
};

/// Prints a line of its own, apart from any table.
void note(const std::string& text);

/// False, after printing why, if CERTALIGN_DATA_DIR is not set.
bool has_real_data();

/// By the wall clock.
double seconds_of(const std::function<void()>& work);
double median(std::vector<double> values);

/// "12.3 ms".
std::string milliseconds_text(double seconds);

/// How far the process's resident memory rose above its present level while `work` ran.
double peak_bytes_of(const std::function<void()>& work);

}  // namespace certalign::bench
