#pragma once

#include <QString>
#include <QStringList>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "app/gui/document/work.hpp"
#include "app/gui/teach/animation_factory.hpp"
#include "engine/run/recording/moment.hpp"
#include "engine/run/report.hpp"
#include "engine/synthetic/problem.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/scene/scene_options.hpp"
#include "widgets/teaching/search/cell_facts.hpp"

namespace certalign::gui {

/// Something that a lesson's text says of its run, in a form that can be checked.
struct Claim {
  int line = 0;
  QString quantity;
  QChar relation;  ///< '<', '=' or '>'.
  QString value;
};

/// What the window shows when a step has been set up.
struct Observed {
  const Report& report;
  const Moment& moment;
  std::optional<CellRecord> cell;
  widgets::NamedNumbers readings;  ///< The stage's, which come before the run's.
};

/// From "inliers > 20". Throws UsageError.
Claim parse_claim(const QString& text);

/// What was found instead, in words. Empty if the claim holds.
std::optional<QString> refutation(const Claim& claim, const Observed& observed);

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
