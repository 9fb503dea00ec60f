#pragma once

#include <QStringList>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "app/gui/document/work.hpp"
#include "app/gui/teach/animation_factory.hpp"
#include "app/gui/teach/lessons/claim.hpp"
#include "engine/synthetic/problem.hpp"
#include "widgets/scene/scene_options.hpp"
#include "widgets/teaching/search/cell_facts.hpp"

namespace certalign::gui {

struct LessonProblem {
  std::string demo;  ///< If empty, the problem is generated.
  synthetic::ProblemOptions options;
  bool has_object = false;  ///< The generated points are drawn on the object that they lie on.

  /// Slow for a demo.
  Work make_work() const;
  bool operator==(const LessonProblem&) const = default;
};

/// What a step takes over from the one before, unless it says otherwise.
struct LessonSetup {
  std::optional<LessonProblem> problem;
  std::vector<std::pair<std::string, std::string>> settings;  ///< Names and values, in order.
  QStringList views;
  AnimationKind stage = AnimationKind::none;
  double blend = 0.0;
  widgets::PairColouring colouring = widgets::PairColouring::state;

  /// The problem's own settings with these applied. Throws UsageError for a bad one.
  Settings applied_to(Settings base) const;
};

struct LessonStep {
  int line = 0;
  QString title;
  QString text;
  QString task;
  QString formula;
  QString citation;
  LessonSetup setup;
  std::optional<double> pause;  ///< At this share of the recorded steps.
  std::optional<double> play;   ///< Over this many seconds.
  QString from;  ///< Marks of the stage, between which it plays. Empty for its start and end.
  QString until;
  std::optional<widgets::CellKind> cell;
  double zoom = 1.0;
  bool rival = false;
  std::vector<Claim> claims;
};

struct Lesson {
  QString file;
  QString title;
  std::vector<LessonStep> steps;  ///< At least one, and each has a problem.
};

}  // namespace certalign::gui
