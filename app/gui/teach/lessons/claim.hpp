#pragma once

#include <QString>
#include <optional>

#include "engine/run/recording/moment.hpp"
#include "engine/run/report.hpp"
#include "widgets/animation/animation.hpp"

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

}  // namespace certalign::gui
