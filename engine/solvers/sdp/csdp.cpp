#include <csdp/declarations.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>
#include <span>
#include <stdexcept>
#include <unordered_set>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/solvers/sdp/sdp.hpp"

namespace certalign::solvers {
namespace {

/// CSDP is not thread-safe, and its callback takes no argument of ours.
struct CsdpTurn {
  std::timed_mutex mutex;
  const RunControl* control = nullptr;
  std::unordered_set<void*> blocks;  ///< The memory that CSDP holds.
};

CsdpTurn& csdp_turn() {
  static CsdpTurn turn;
  return turn;
}

/// Ends a turn, also when an exception has unwound CSDP's frames and stranded its memory.
struct EndTurn {
  void operator()(CsdpTurn* turn) const {
    for (void* block : std::exchange(turn->blocks, {})) {
      std::free(block);
    }
    turn->control = nullptr;
  }
};

/// By block, then by row and column in the upper triangle.
using CsdpEntries = std::map<int, std::map<std::pair<int, int>, double>>;

CsdpEntries checked_entries(const SdpMatrix& matrix, const std::vector<int>& block_sizes) {
  CsdpEntries entries;
  for (const auto& [block, row, column, value] : matrix) {
    if (block < 0 || block >= std::ssize(block_sizes) || std::min(row, column) < 0 ||
        std::max(row, column) >= block_sizes[block] || !std::isfinite(value)) {
      throw std::invalid_argument("An SDP entry is out of place or not finite.");
    }
    entries[block][{std::min(row, column), std::max(row, column)}] += value;
  }
  for (auto& [block, values] : entries) {
    std::erase_if(values, [](const auto& entry) { return entry.second == 0.0; });
  }
  std::erase_if(entries, [](const auto& block) { return block.second.empty(); });
  return entries;
}

/// A program in CSDP's form, where arrays count from 1. Its tolerances are absolute, so the costs
/// and the constant are scaled to a largest entry of 1.
class CsdpProgram {
 public:
  explicit CsdpProgram(const Sdp& program) : sizes_(program.block_sizes) {
    if (program.terms.empty() || program.costs.size() != program.terms.size() ||
        !std::ranges::all_of(program.costs, [](double cost) { return std::isfinite(cost); }) ||
        std::ranges::any_of(sizes_, [](int size) { return size < 1; })) {
      throw std::invalid_argument("An SDP needs blocks, terms and a finite cost for each term.");
    }
    set_constant(checked_entries(program.constant, sizes_));
    for (const double cost : program.costs) {
      cost_unit_ = std::max(cost_unit_, std::abs(cost));
    }
    for (std::size_t term = 0; term < program.terms.size(); ++term) {
      costs_.push_back(program.costs[term] / cost_unit_);
      add_term(checked_entries(program.terms[term], sizes_));
    }
  }

  SdpSolution solve() {
    const int order = std::reduce(sizes_.begin(), sizes_.end());
    const int count = static_cast<int>(costs_.size()) - 1;
    const blockmatrix constant{.nblocks = static_cast<int>(sizes_.size()),
                               .blocks = blocks_.data()};
    blockmatrix x{};
    blockmatrix z{};
    double* y = nullptr;
    double primal = 0.0;
    double dual = 0.0;
    initsoln(order, count, constant, costs_.data(), terms_.data(), &x, &y, &z);
    easy_sdp(order, count, constant, costs_.data(), terms_.data(), 0.0, &x, &y, &z, &primal, &dual);

    SdpSolution solution;
    for (int term = 1; term <= count; ++term) {
      solution.y.push_back(constant_unit_ * y[term]);
    }
    for (const blockrec& block : std::span(x.blocks + 1, sizes_.size())) {
      solution.multipliers.emplace_back(cost_unit_ * Eigen::Map<Eigen::MatrixXd>(block.data.mat,
                                                                                 block.blocksize,
                                                                                 block.blocksize));
    }
    return solution;
  }

 private:
  struct SparsePart {
    std::vector<double> values{0.0};
    std::vector<int> rows{0};
    std::vector<int> columns{0};
    sparseblock header{};
  };

  void set_constant(const CsdpEntries& entries) {
    for (const int size : sizes_) {
      double* values = dense_.emplace_back(static_cast<std::size_t>(size) * size).data();
      blocks_.push_back({.data = {.mat = values}, .blockcategory = MATRIX, .blocksize = size});
    }
    for (const auto& [block, values] : entries) {
      for (const auto& [place, value] : values) {
        constant_unit_ = std::max(constant_unit_, std::abs(value));
      }
    }
    for (const auto& [block, values] : entries) {
      for (const auto& [place, value] : values) {
        dense_[block][place.first * sizes_[block] + place.second] = -value / constant_unit_;
        dense_[block][place.second * sizes_[block] + place.first] = -value / constant_unit_;
      }
    }
  }

  void add_term(const CsdpEntries& entries) {
    if (entries.empty()) {
      throw std::invalid_argument("An SDP term is zero.");
    }
    sparseblock** link = &terms_.emplace_back().blocks;
    for (const auto& [block, values] : entries) {
      SparsePart& part = parts_.emplace_back();
      for (const auto& [place, value] : values) {
        part.values.push_back(value);
        part.rows.push_back(place.first + 1);
        part.columns.push_back(place.second + 1);
      }
      part.header = {.entries = part.values.data(),
                     .iindices = part.rows.data(),
                     .jindices = part.columns.data(),
                     .numentries = static_cast<int>(values.size()),
                     .blocknum = block + 1,
                     .blocksize = sizes_[block],
                     .constraintnum = static_cast<int>(terms_.size()) - 1};
      *link = &part.header;
      link = &part.header.next;
    }
  }

  std::vector<int> sizes_;
  double constant_unit_ = 1e-200;
  double cost_unit_ = 1e-200;
  std::deque<std::vector<double>> dense_;  // Deques, because CSDP holds pointers into them.
  std::deque<SparsePart> parts_;
  std::vector<blockrec> blocks_{blockrec{}};
  std::vector<constraintmatrix> terms_{constraintmatrix{}};
  std::vector<double> costs_{0.0};
};

}  // namespace

std::optional<SdpSolution> solve_sdp(const Sdp& program, const RunControl& control) {
  CsdpProgram converted(program);
  std::unique_lock lock(csdp_turn().mutex, std::defer_lock);
  do {
    if (control.should_stop()) {
      return std::nullopt;
    }
  } while (!lock.try_lock_for(std::chrono::milliseconds(10)));
  const std::unique_ptr<CsdpTurn, EndTurn> turn(&csdp_turn());
  turn->control = &control;
  SdpSolution solution = converted.solve();

  const bool finite =
      std::ranges::all_of(solution.y, [](double value) { return std::isfinite(value); }) &&
      std::ranges::all_of(solution.multipliers,
                          [](const Eigen::MatrixXd& block) { return block.allFinite(); });
  return finite && !control.should_stop() ? std::optional(std::move(solution)) : std::nullopt;
}

}  // namespace certalign::solvers

// cmake/Csdp.cmake sends CSDP's calls to the C library here. Exceptions pass through its frames.

extern "C" {

void* certalign_csdp_malloc(std::size_t bytes) {
  std::unique_ptr<void, decltype(&std::free)> block(std::malloc(bytes + 1), std::free);
  if (!block) {
    throw std::bad_alloc();
  }
  certalign::solvers::csdp_turn().blocks.insert(block.get());
  return block.release();
}

void certalign_csdp_free(void* block) {
  certalign::solvers::csdp_turn().blocks.erase(block);
  std::free(block);
}

[[noreturn]] void certalign_csdp_exit(int /*code*/) {
  throw certalign::NoPoseError("The semidefinite solver gave up on these correspondences.");
}

int certalign_csdp_puts(const char* /*text*/) { return 0; }
int certalign_csdp_printf(const char* /*format*/) { return 0; }
int certalign_csdp_checked_printf(int /*level*/, const char* /*format*/) { return 0; }
int certalign_csdp_fflush(std::FILE* /*file*/) { return 0; }
extern std::FILE* const certalign_csdp_stdout = nullptr;

}  // extern "C"

// These two replace CSDP's own, which print and obey a param.csdp in the working directory.

extern "C" void initparams(paramstruc* params, int* pprintlevel) {
  *params = {.axtol = 1e-8,
             .atytol = 1e-8,
             .objtol = 1e-9,
             .pinftol = 1e8,
             .dinftol = 1e8,
             .maxiter = 100,
             .minstepfrac = 0.9,
             .maxstepfrac = 0.97,
             .minstepp = 1e-8,
             .minstepd = 1e-8,
             .usexzgap = 1,
             .tweakgap = 0,
             .affine = 0,
             .perturbobj = 0.0,
             .fastmode = 0};
  *pprintlevel = 0;
}

extern "C" int user_exit(int /*n*/, int /*k*/, blockmatrix /*C*/, double* /*a*/, double /*dobj*/,
                         double /*pobj*/, double /*constant_offset*/,
                         constraintmatrix* /*constraints*/, blockmatrix /*X*/, double* /*y*/,
                         blockmatrix /*Z*/, paramstruc /*params*/) {
  const certalign::RunControl* control = certalign::solvers::csdp_turn().control;
  return control != nullptr && control->should_stop() ? 1 : 0;
}
