#include "engine/search/driver/burst.hpp"

#include <algorithm>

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

}  // namespace certalign::search
