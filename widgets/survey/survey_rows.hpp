#pragma once

#include <memory>
#include <vector>

#include "engine/surveying/survey.hpp"
#include "widgets/survey/text_table.hpp"
#include "widgets/theme.hpp"

namespace certalign::widgets {

/// All that the survey's panels show.
struct SurveyView {
  std::vector<surveying::Scan> scans;
  std::vector<std::shared_ptr<const Cloud>> drawn;  ///< One for each scan, as is the next.
  std::vector<bool> hidden;
  Settings settings;
  std::shared_ptr<const surveying::Survey> survey;  ///< Null before the first run.
  bool is_growing = false;
  surveying::Control control;
  bool is_in_view = false;  ///< False while one of its links has the 3D view.
};

QColor scan_colour(std::size_t scan);

// The rows of the tables.

TextRow scan_row(const SurveyView& view, std::size_t at, const Theme& theme);
TextRow link_row(const surveying::Link& link, const Theme& theme);
TextRow loop_row(const surveying::Loop& loop, const Theme& theme);
TextRow join_row(const surveying::PossibleJoin& join, const surveying::Survey& survey);
TextRow control_row(const SurveyView& view, const surveying::ControlPoint& point,
                    const Theme& theme);

}  // namespace certalign::widgets
