#pragma once

#include <QString>
#include <optional>
#include <vector>

#include "app/gui/document/survey_work.hpp"

namespace certalign::gui {

/// A survey in the shape that a project file gives it.
struct SavedSurvey {
  struct File {
    QString name;
    QString path;
    std::size_t scan = 0;
    std::string checksum;
    bool hidden = false;
  };

  struct Link {
    LinkEnds ends{};
    Work work;
    std::vector<Run> runs;
    int shown_run = 0;  ///< Its number, or 0.
  };

  QString title;
  std::vector<File> scans;
  surveying::Plan plan;
  std::string unit;
  std::optional<surveying::Survey> result;  ///< Only if it is of that plan.
  std::optional<LinkEnds> link;
  std::vector<Link> link_work;
  Inspection inspection;
};

SavedSurvey saved_form_of(const SurveyWork& survey);

/// Throws UsageError if its parts do not fit each other.
SurveyWork survey_from(const SavedSurvey& saved);

}  // namespace certalign::gui
