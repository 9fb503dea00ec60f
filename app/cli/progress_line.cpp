#include "app/cli/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"

namespace certalign::cli {
namespace {

constexpr const char* erase_line = "\r\x1B[K";

std::size_t terminal_columns() {
  winsize size{};
  const bool known = ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return known ? size.ws_col : terminal_width;
}

}  // namespace

ProgressLine::ProgressLine() : is_shown_(::isatty(STDERR_FILENO) != 0) {}

void ProgressLine::apply(const Event& event) {
  constexpr double seconds_between = 0.1;
  if (!is_shown_) {
    return;
  }
  snapshot_.apply(event);
  if (std::holds_alternative<StageEvent>(event) || clock_.seconds() > drawn_at_ + seconds_between) {
    drawn_at_ = clock_.seconds();
    is_drawn_ = true;
    // A line that wrapped could not be erased.
    std::fprintf(stderr, "%s%s", erase_line, text().substr(0, terminal_columns() - 1).c_str());
  }
}

void ProgressLine::clear() {
  if (std::exchange(is_drawn_, false)) {
    std::fputs(erase_line, stderr);
  }
}

std::string ProgressLine::text() const {
  std::string line = exact_text(std::round(10.0 * drawn_at_) / 10.0) + " s  " + snapshot_.stage;
  if (snapshot_.stage_done) {
    line += " " + exact_text(std::floor(100.0 * *snapshot_.stage_done)) + "%";
  }
  if (snapshot_.best && snapshot_.bound.lower_bound > 0.0) {
    const double gap =
        cost_in_pairs(std::max(snapshot_.best->cost - snapshot_.bound.lower_bound, 0.0),
                      snapshot_.problem.threshold);
    line += "  gap " + rounded_text(gap) + " correspondences  " +
            counted(snapshot_.bound.cells_visited, "cell");
  } else if (snapshot_.best) {
    line += "  cost " + rounded_text(snapshot_.best->cost, 6);
  }
  return line;
}

}  // namespace certalign::cli
