#include "widgets/teaching/solver_views.hpp"

#include <QComboBox>
#include <QHBoxLayout>
#include <algorithm>

#include "widgets/teaching/search/contractor_plot.hpp"
#include "widgets/teaching/search/landscape_plot.hpp"
#include "widgets/teaching/search/space_plot.hpp"
#include "widgets/teaching/solvers/compatibility_plot.hpp"
#include "widgets/teaching/solvers/reweighting_plots.hpp"
#include "widgets/teaching/solvers/samples_plot.hpp"
#include "widgets/teaching/solvers/spectrum_plot.hpp"
#include "widgets/teaching/solvers/votes_plot.hpp"

namespace certalign::widgets {
namespace {

struct SolverViewRow {
  const char* name;
  const char* title;
  MomentPlot* (*make)();
};

template <typename View>
MomentPlot* new_view() {
  return new View;
}

constexpr std::array<SolverViewRow, 10> solver_view_table{{
    {"space", QT_TR_NOOP("Search space"), new_view<SpacePlot>},
    {"compatibility", QT_TR_NOOP("Compatibility"), new_view<CompatibilityPlot>},
    {"samples", QT_TR_NOOP("Samples"), new_view<SamplesPlot>},
    {"votes", QT_TR_NOOP("Votes"), new_view<VotesPlot>},
    {"loss", QT_TR_NOOP("Loss"), new_view<LossPlot>},
    {"weights", QT_TR_NOOP("Weights"), new_view<WeightsPlot>},
    {"eigenvalues", QT_TR_NOOP("Eigenvalues"), new_view<SpectrumPlot>},
    {"landscape", QT_TR_NOOP("Cost landscape"), new_view<LandscapePlot>},
    {"contractor", QT_TR_NOOP("Contractor"), new_view<ContractorPlot>},
    {"maps", QT_TR_NOOP("Cost maps"), new_view<LandscapeMap>},
}};

QString view_that_suits(const Moment& moment) {
  const SolverState& state = moment.solver;
  const std::array<std::pair<bool, const char*>, 7> choices{{
      {state.space.has_value(), "space"},
      {!state.samples.empty(), "samples"},
      {!state.clique.empty() || !state.ruled_out.empty(), "compatibility"},
      {!state.votes.empty(), "votes"},
      {state.spectrum.has_value(), "eigenvalues"},
      {state.weights.has_value(), "loss"},
      {moment.snapshot.best && moment.snapshot.bound.lower_bound == 0.0, "landscape"},
  }};
  for (const auto& [suits, name] : choices) {
    if (suits) {
      return name;
    }
  }
  return "space";
}

}  // namespace

SolverViews::SolverViews() : chooser_(new QComboBox(this)) {
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins({});
  row->setSpacing(0);
  chooser_->setObjectName("solver-view");
  chooser_->setToolTip(tr("What to show beside the bounds."));
  chooser_->setPlaceholderText(tr("Several views"));
  chooser_->addItem(tr("Automatic view"), QStringList());
  for (const SolverViewRow& view : solver_view_table) {
    plots_.push_back(view.make());
    plots_.back()->setObjectName(view.name);
    row->addWidget(plots_.back(), 1);
    chooser_->addItem(tr(view.title), QStringList(view.name));
  }
  space_ = static_cast<SpacePlot*>(plots_.front());
  connect(chooser_, &QComboBox::activated, this, [this] {
    choose(chooser_->currentData().toStringList());
    emit chosen_by_hand();
  });
  choose({});
}

QStringList SolverViews::names() {
  QStringList all;
  for (const SolverViewRow& view : solver_view_table) {
    all << view.name;
  }
  return all;
}

QStringList SolverViews::in_turn(const Inspection& inspection) {
  const SolverState& now = inspection.now->solver;
  const SolverState& end = inspection.end->solver;
  if (end.space) {
    const bool contracts =
        inspection.solver == "optipose" && end.space->model.motion == Motion::axis;
    return contracts && !now.cells.empty() ? QStringList("contractor") : QStringList();
  }
  // From the last part of a method to the first, which shows until a later one has begun.
  const std::array<std::pair<bool, QStringList>, 5> parts{{
      {now.votes.size() > 1 || (!now.votes.empty() && !now.weights && now.clique.empty()),
       {"votes"}},
      {now.spectrum && end.samples.empty(), {"eigenvalues"}},
      {now.weights.has_value(), {"loss", "weights"}},
      {!end.samples.empty(), {"samples"}},
      {!end.clique.empty() || !end.ruled_out.empty(), {"compatibility"}},
  }};
  const auto* part = std::ranges::find(parts, true, &std::pair<bool, QStringList>::first);
  return part == parts.end() ? QStringList() : part->second;
}

void SolverViews::set_theme(const Theme& theme) {
  for (MomentPlot* plot : plots_) {
    plot->set_theme(theme);
  }
}

void SolverViews::inspect(const Inspection& inspection) {
  for (MomentPlot* plot : plots_) {
    plot->inspect(inspection);
  }
  // Until the solver says more, the last run's view stays, so that Auto-run does not flicker.
  if (inspection.end != nullptr && inspection.end->snapshot.best) {
    suited_ = view_that_suits(*inspection.end);
  }
  show_chosen();
}

void SolverViews::choose(const QStringList& chosen) {
  chosen_ = chosen;
  chooser_->setCurrentIndex(chooser_->findData(chosen));
  show_chosen();
}

void SolverViews::show_chosen() {
  for (MomentPlot* plot : plots_) {
    plot->setVisible(chosen_.empty() ? plot->objectName() == suited_
                                     : chosen_.contains(plot->objectName()));
  }
}

}  // namespace certalign::widgets
