#pragma once

#include <QImage>

#include "app/gui/document/survey_work.hpp"
#include "app/gui/document/work.hpp"
#include "widgets/dialogs/dialogs.hpp"

namespace certalign::gui {

/// Asks where to write, and asks again before that replaces one of the work's own input files.
void choose_output(QWidget& window, const Work& work, const widgets::FileChoice& choice,
                   const std::function<void(const QString&)>& chosen);

/// Atomically. Throws FileError.
void write_png(const QString& path, const QImage& picture);

/// The start of a name for a file about this work.
QString output_stem(const Work& work);
QString output_stem(const SurveyWork& survey);

}  // namespace certalign::gui
