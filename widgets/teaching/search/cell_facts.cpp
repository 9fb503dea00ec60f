#include "widgets/teaching/search/cell_facts.hpp"

#include <QObject>
#include <algorithm>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/search/search_coordinates.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

QString fate_words(const CellRecord& cell, const Moment& moment) {
  switch (cell.fate) {
    case CellFate::split:
      return QObject::tr("Divided: its bound could not rule it out.");
    case CellFate::pruned_by_interval:
      return QObject::tr(
          "Pruned: even if each correspondence took its own best pose here, too few would fit.");
    case CellFate::pruned_by_relaxation:
      return QObject::tr("Pruned: the relaxation, which lies under the cost, is too high already.");
    case CellFate::pruned_by_conflicts:
      return QObject::tr(
          "Pruned: at these rotations too many of its correspondences contradict each other.");
    case CellFate::pruned_by_contractor:
      return QObject::tr("Pruned: contracting it to where a better pose could lie left nothing.");
    case CellFate::pruned_by_children:
      return QObject::tr("Pruned: it was divided, and each part was pruned.");
    case CellFate::open:
    case CellFate::contracted:
      break;
  }
  if (kind_of(cell, moment) == CellKind::pruned) {
    return QObject::tr("Closed: the best pose came within the tolerance of its bound.");
  }
  return cell.fate == CellFate::open
             ? QObject::tr("Open: it may still hold a better pose.")
             : QObject::tr("Contracted: shrunk to the part that may hold a better pose.");
}

/// Of the turns that the cell had when it was cut from its parent.
double share_of_turns_kept(const CellRecord& cell, const Moment& moment) {
  const CellRecord* parent = moment.solver.cell(cell.parent);
  if (parent == nullptr || parent->box.rotation_half.z() == 0.0) {
    return 1.0;
  }
  const double halving = cell.box.translation_half == parent->box.translation_half ? 2.0 : 1.0;
  return halving * cell.box.rotation_half.z() / parent->box.rotation_half.z();
}

}  // namespace

CellKind kind_of(const CellRecord& cell, const Moment& moment) {
  if (cell.fate == CellFate::split) {
    return CellKind::divided;
  }
  if (cell.fate == CellFate::pruned_by_relaxation) {
    return CellKind::relaxed;
  }
  const BoundEvent& bound = moment.snapshot.bound;
  if ((bound.space_left == 0.0 && bound.cells_open == 0) ||
      (cell.fate != CellFate::open && cell.fate != CellFate::contracted)) {
    return CellKind::pruned;
  }
  return cell.fate == CellFate::open ? CellKind::open : CellKind::contracted;
}

double share_left(const Moment& moment) {
  if (!moment.solver.space || moment.solver.cells_downsampled || moment.solver.cells.empty()) {
    return moment.snapshot.bound.space_left;
  }
  double share = 0.0;
  for (const CellRecord& cell : moment.solver.cells) {
    if (kind_of(cell, moment) >= CellKind::open) {
      share += search::share_of(cell.box, moment.solver.space->root);
    }
  }
  return std::min(share, 1.0);
}

std::optional<CellRecord> example_cell(const Moment& moment, CellKind kind) {
  std::vector<CellRecord> cells;
  std::ranges::copy_if(moment.solver.cells, std::back_inserter(cells), [&](const CellRecord& cell) {
    const bool explains_itself =
        cell.fate != CellFate::pruned_by_contractor && cell.fate != CellFate::pruned_by_children;
    return kind_of(cell, moment) == kind && explains_itself && cell.candidates > 0;
  });
  if (cells.empty() || !moment.solver.space) {
    return std::nullopt;
  }
  if (kind == CellKind::contracted) {
    return std::ranges::min(cells, {}, [&moment](const CellRecord& cell) {
      return std::abs(share_of_turns_kept(cell, moment) - 0.5);
    });
  }
  if (kind == CellKind::open) {
    return std::ranges::min(cells, {}, &CellRecord::lower_bound);
  }
  if (kind == CellKind::pruned) {
    return std::ranges::min(cells, {}, [](const CellRecord& cell) {
      return std::abs(static_cast<int>(cell.candidates) - 5);  // Few enough to count by eye.
    });
  }
  std::ranges::stable_sort(cells, {}, [&moment](const CellRecord& cell) {
    return search::share_of(cell.box, moment.solver.space->root);
  });
  return cells[cells.size() / 3];
}

QString cell_sentence(const CellRecord& cell, const Moment& moment, std::size_t candidates) {
  const Snapshot& snapshot = moment.snapshot;
  const auto in_pairs = [&snapshot](double cost) {
    return QString::number(cost_in_pairs(cost, snapshot.problem.threshold), 'f', 2);
  };
  const PoseBox& box = cell.box;
  const QString scales = box.log_scale_half > 0.0
                             ? QObject::tr(" Scales: %1 to %2.")
                                   .arg(std::exp(box.log_scale - box.log_scale_half), 0, 'g', 4)
                                   .arg(std::exp(box.log_scale + box.log_scale_half), 0, 'g', 4)
                             : QString();
  return QObject::tr("%1 Its bound is %2, and the best cost %3. Possible inliers: %4 of %5.")
             .arg(fate_words(cell, moment), in_pairs(cell.lower_bound),
                  snapshot.best ? in_pairs(snapshot.best->cost) : QObject::tr("unknown"),
                  count_label(candidates), count_label(snapshot.problem.pairs->size())) +
         scales;
}

}  // namespace certalign::widgets
