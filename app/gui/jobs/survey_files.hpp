#pragma once

#include <QStringList>
#include <optional>
#include <vector>

#include "app/gui/document/survey_work.hpp"
#include "app/gui/jobs/input_files.hpp"

namespace certalign::gui {

// All of this reads files, and so belongs on a worker.

/// The scans that these files stand for, if they are a survey: a folder, three clouds or more, or
/// one file of several scans. Throws FileError.
std::optional<std::vector<surveying::Input>> survey_inputs_among(
    const std::vector<FileToOpen>& files, const RunControl& control);

/// `known` with these scans after its own.
std::shared_ptr<const SurveyScans> read_survey(std::span<const surveying::Input> inputs,
                                               const RunControl& control, SurveyScans known = {});

/// The clouds of a pair that came from files, with the target first so that it gives the frame.
std::vector<surveying::Input> survey_inputs_of(const Work& work);

/// Sentences on the scans that could not be read, or nothing.
QString unreadable_text(const SurveyScans& read);

}  // namespace certalign::gui
