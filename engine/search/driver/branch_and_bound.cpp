#include "engine/search/driver/branch_and_bound.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/search/driver/cell.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::search {

void Burst::note(const Cell& cell, CellFate fate) {
  if (next_id_ != 0) {
    records_.push_back(record_of(cell, fate));
  }
}

std::vector<Cell> Burst::explore(std::vector<Cell> stack, std::size_t work_limit) {
  while (!stack.empty() && work_ < work_limit) {
    const Cell parent = std::move(stack.back());
    stack.pop_back();
    if (parent.bound <= incumbent_.cutoff()) {
      note(parent, parent.fate_once_beaten);
      continue;
    }
    const auto before = static_cast<std::ptrdiff_t>(stack.size());
    work_ += brancher_->divide(parent, incumbent_, stack);
    const auto parts = stack.begin() + before;
    if (parts == stack.end()) {
      undecided_bound_ = std::max(undecided_bound_, parent.bound);
      continue;
    }
    note(parent, CellFate::split);
    cells_visited_ += stack.end() - parts;
    for (auto part = parts; next_id_ != 0 && part != stack.end(); ++part) {
      part->parent = parent.id;
      part->id = next_id_++;
      note(*part, part->fate);
    }
    stack.erase(
        std::remove_if(parts, stack.end(), [](const Cell& part) { return !part.is_open(); }),
        stack.end());
    // The most promising part goes on top.
    if (std::ssize(stack) > before + 1) {
      std::iter_swap(
          std::ranges::max_element(stack.begin() + before, stack.end(), {}, &Cell::bound),
          stack.end() - 1);
    }
  }
  return stack;
}

namespace {

/// The open cells, highest bound first. Past a limit on memory, newcomers wait on a stack that is
/// served before the rest: the search turns depth first and stops growing.
class CellQueue {
 public:
  explicit CellQueue(std::size_t byte_limit) : byte_limit_(byte_limit) {}

  bool empty() const { return size() == 0; }
  std::size_t size() const { return heap_.size() + overflow_.size(); }
  void push(Cell cell);
  Cell pop();

  /// Zero when it is empty.
  double highest_bound() const;
  /// The cells' share of the root's volume. It visits them all.
  double share_of_root(const PoseBox& root) const;

 private:
  std::size_t byte_limit_;
  std::size_t heap_bytes_ = 0;
  std::vector<Cell> heap_;
  std::vector<Cell> overflow_;
};

/// Counts a shared block once for each cell: too much, but the same on every run.
std::size_t bytes_of(const Cell& cell) { return sizeof(Cell) + cell.pairs->bytes(); }

void CellQueue::push(Cell cell) {
  if (heap_bytes_ >= byte_limit_) {
    overflow_.push_back(std::move(cell));
    return;
  }
  heap_bytes_ += bytes_of(cell);
  heap_.push_back(std::move(cell));
  std::ranges::push_heap(heap_, {}, &Cell::bound);
}

Cell CellQueue::pop() {
  if (overflow_.empty()) {
    std::ranges::pop_heap(heap_, {}, &Cell::bound);
    heap_bytes_ -= bytes_of(heap_.back());
  }
  std::vector<Cell>& from = overflow_.empty() ? heap_ : overflow_;
  Cell cell = std::move(from.back());
  from.pop_back();
  return cell;
}

double CellQueue::highest_bound() const {
  double highest = heap_.empty() ? 0.0 : heap_.front().bound;
  for (const Cell& cell : overflow_) {
    highest = std::max(highest, cell.bound);
  }
  return highest;
}

double CellQueue::share_of_root(const PoseBox& root) const {
  double share = 0.0;
  for (const auto* cells : {&heap_, &overflow_}) {
    for (const Cell& cell : *cells) {
      share += share_of(cell.box, root);
    }
  }
  return std::min(share, 1.0);
}

constexpr std::size_t tasks_per_round = 16;
constexpr std::size_t most_cells_per_task = 32;
/// Every cell is reported up to here. Later, only those that pass through the queue.
constexpr std::uint64_t cells_reported_in_full = 6000;

struct Task {
  Burst burst;
  std::vector<Cell> dealt;
  std::vector<Cell> left_open;
};

class RoundDriver {
 public:
  RoundDriver(const Brancher& brancher, ProofState& proof, std::size_t queue_bytes)
      : brancher_(brancher), proof_(proof), queue_(queue_bytes) {}

  void run() {
    Cell root = brancher_.root();
    root.id = next_id_++;
    proof_.control().report(SearchSpaceEvent{.space = brancher_.space()});
    proof_.report_cells({record_of(root, CellFate::open)}, false);
    queue_.push(std::move(root));
    for (std::size_t round = 0; !queue_.empty() && !proof_.should_end(); ++round) {
      run_round();
      proof_.limit_score(std::max(queue_.highest_bound(), undecided_bound_));
      proof_.progress().cells_open = queue_.size();
      // The volume takes a pass over the queue, so a long queue gets it less often.
      if (proof_.control().observed() && round % (1 + queue_.size() / 2048) == 0) {
        proof_.progress().space_left = queue_.share_of_root(brancher_.space().root);
      }
      proof_.report_bound();
    }
  }

 private:
  /// Short rounds at first keep the search close to best first; long ones later cost less to merge.
  std::size_t work_per_task() const { return std::clamp<std::size_t>(work_ / 256, 1500, 100'000); }

  std::vector<Task> deal() {
    std::vector<Task> tasks;
    for (std::size_t dealt = 0; dealt < tasks_per_round * cells_per_task_ && !queue_.empty();
         ++dealt) {
      if (dealt < tasks_per_round) {
        tasks.push_back({.burst = Burst(brancher_, proof_.incumbent())});
      }
      tasks[dealt % tasks_per_round].dealt.push_back(queue_.pop());
    }
    return tasks;
  }

  static void run_task(Task& task, std::size_t work_limit, bool summarise) {
    for (Cell& cell : task.dealt) {
      if (task.burst.work() >= work_limit) {
        task.left_open.push_back(std::move(cell));
        continue;
      }
      CellRecord summary = record_of(cell, CellFate::pruned_by_children);
      for (Cell& open : task.burst.explore({std::move(cell)}, work_limit)) {
        summary.fate = CellFate::split;
        if (summarise) {
          open.parent = summary.id;
          open.id = 0;
        }
        task.left_open.push_back(std::move(open));
      }
      if (summarise) {
        task.burst.records().push_back(summary);
      }
    }
  }

  void run_round() {
    const bool observed = proof_.control().observed();
    const bool downsampled = observed && cells_visited_ > cells_reported_in_full;
    const std::size_t work_limit = work_per_task();
    std::vector<Task> tasks = deal();
    for (Task& task : tasks) {
      if (observed && !downsampled) {
        task.burst.record_from(next_id_);
        next_id_ += 16 * work_limit;
      }
    }
    tbb::parallel_for(std::size_t{0}, tasks.size(),
                      [&](std::size_t task) { run_task(tasks[task], work_limit, downsampled); });

    const std::size_t work_before = work_;
    std::vector<CellRecord> records;
    for (Task& task : tasks) {
      merge(task, records);
    }
    // Deal enough cells to keep the tasks busy, and no more.
    const bool idle = 10 * (work_ - work_before) < 9 * work_limit * tasks.size();
    cells_per_task_ = std::clamp<std::size_t>(idle ? cells_per_task_ + 1 : cells_per_task_ - 1, 1,
                                              most_cells_per_task);
    if (observed) {
      proof_.report_cells(std::move(records), downsampled);
    }
  }

  void merge(Task& task, std::vector<CellRecord>& records) {
    proof_.adopt(task.burst.incumbent().best());
    work_ += task.burst.work();
    proof_.spend(task.burst.work());
    cells_visited_ += task.burst.cells_visited();
    proof_.progress().cells_visited += task.burst.cells_visited();
    undecided_bound_ = std::max(undecided_bound_, task.burst.undecided_bound());
    records.insert(records.end(), task.burst.records().begin(), task.burst.records().end());
    for (Cell& cell : task.left_open) {
      if (cell.id == 0) {
        cell.id = next_id_++;
        records.push_back(record_of(cell, cell.fate));
      }
      queue_.push(std::move(cell));
    }
  }

  const Brancher& brancher_;
  ProofState& proof_;
  CellQueue queue_;
  std::size_t work_ = 0;
  std::size_t cells_per_task_ = 1;
  std::uint64_t cells_visited_ = 0;
  std::uint64_t next_id_ = 1;
  double undecided_bound_ = 0.0;
};

}  // namespace

void branch_and_bound(const Brancher& brancher, ProofState& proof, std::size_t queue_bytes) {
  proof.control().begin_stage("branch and bound");
  RoundDriver(brancher, proof, queue_bytes).run();
}

}  // namespace certalign::search
