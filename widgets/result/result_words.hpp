#pragma once

#include <QStringList>
#include <optional>
#include <vector>

#include "engine/run/recording/snapshot.hpp"
#include "engine/run/report.hpp"
#include "widgets/controls/fact_table.hpp"

namespace certalign::widgets {

/// What the result panel says. Whatever is empty is left out.
struct ResultWords {
  QString headline;  ///< While there is no verdict.
  QString time;
  QString scope;  ///< Under the headline, or what the proof does and does not claim.
  std::optional<Verdict> verdict;
  QString probability;
  QStringList deciding_measures;
  QString stand_in;  ///< In the verdict's place, for a pose that has none.
  QString reason;
  QString advice;
  QString proof;  ///< The badge.
  bool proved = false;
  std::vector<Fact> facts;
  QStringList notes;
  std::optional<Pose> pose;
  QString pose_title;
  std::vector<Fact> truth;
  QString audit_finding;
  std::vector<Fact> audit;
  QString claim;
  std::vector<Fact> details;
};

ResultWords words_for(const Report& report, std::string_view unit = {});
/// For a pose that is on show in the result's place.
ResultWords words_for_other_pose(const Report& report, const Pose& pose, const QString& caption,
                                 std::string_view unit);

/// For a run that has no result yet.
ResultWords words_for(const Snapshot& progress);

/// How far a pose lies from the result's. It is measured at the source's middle, since far from the
/// origin a tiny turn changes the translation a lot.
double shift_between(const Pose& pose, const Report& report);

/// The solver's. For a given pose, where none ran, that of the result.
Support solved_support(const Report& report);

QString verdict_title(Verdict verdict);

/// Empty if there is none.
QString probability_label(const std::optional<double>& probability);

}  // namespace certalign::widgets
