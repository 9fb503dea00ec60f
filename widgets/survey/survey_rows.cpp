#include "widgets/survey/survey_rows.hpp"

#include <algorithm>

#include "engine/geometry/statistics.hpp"
#include "engine/surveying/output/scan_deviations.hpp"
#include "engine/surveying/output/words.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/scene/site/pose_graph_marks.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

QColor scan_colour(std::size_t scan) { return {QRgb{surveying::colour_of_scan(scan)}}; }

TextRow scan_row(const SurveyView& view, std::size_t at, const Theme& theme) {
  const surveying::Scan& scan = view.scans[at];
  TextRow row{.cells = {QString("%1  %2").arg(at + 1).arg(qt_text(scan.input.name)), ""},
              .help = qt_text(scan.input.path) + "\n" + count_of(scan.points, "point"),
              .swatch = scan_colour(at),
              .is_ticked = !view.hidden[at]};
  const auto warn = [&](const QString& word, const std::string& why, const QColor& ink) {
    row.cells[1] = row.cells[1].startsWith(u'±') ? row.cells[1] + ", " + word.toLower() : word;
    row.help += "\n" + qt_text(why);
    row.inked_column = 1;
    row.ink = ink;
  };
  if (!scan.error.empty()) {
    row.swatch = Qt::transparent;
    warn(QObject::tr("Not read"), scan.error, theme.bad);
  } else if (view.survey) {
    const surveying::Placement& placement = view.survey->scans[at];
    const surveying::Group& group = view.survey->groups[placement.group];
    if (placement.uncertainty) {
      row.cells[1] = "±" + theme.length(rounded_length(placement.uncertainty->distance));
    } else if (group.frame == at && group.size > 1 && !group.map_system) {
      row.cells[1] = QObject::tr("Frame");
    }
    if (view.is_growing) {
      return row;
    }
    if (group.size > 1 && placement.probability) {
      row.help += "\n" + QObject::tr("Probability that it is in the right place: %1")
                             .arg(probability_label(placement.probability));
    }
    if (surveying::is_in_doubt(*view.survey, placement)) {
      warn(QObject::tr("In doubt"), placement.warning, theme.warning);
    } else if (surveying::has_left_stated_pose(*view.survey, placement)) {
      warn(QObject::tr("Moved"), placement.warning, theme.warning);
    } else if (group.is_alone()) {
      warn(QObject::tr("Alone"), placement.warning, theme.warning);
    } else if (placement.group != view.survey->main_group) {
      warn(QObject::tr("Group %1").arg(placement.group + 1),
           "Its group has a frame of its own. " + placement.warning, theme.warning);
    } else if (group.map_system && !placement.probability) {
      warn(QObject::tr("No link"), placement.warning, theme.warning);
    } else if (placement.hangs_on_one_link) {
      warn(QObject::tr("One link"), placement.warning, theme.warning);
    }
  }
  return row;
}

TextRow link_row(const surveying::Link& link, const Theme& theme) {
  return {.cells = {QString("%1 → %2").arg(link.source + 1).arg(link.target + 1),
                    link.is_dropped() ? QObject::tr("Dropped") : verdict_title(link.verdict),
                    link.is_dropped() ? "" : probability_label(link.probability),
                    link.used ? QObject::tr("Yes") : QObject::tr("No"),
                    link.overlap > 0.0 ? percent_label(link.overlap) : "",
                    link.residual ? theme.length(rounded_length(*link.residual)) : "",
                    qt_text(link.reason)},
          .help = qt_text(link.reason),
          .inked_column = 1,
          .ink = verdict_colour(theme, link.verdict)};
}

TextRow loop_row(const surveying::Loop& loop, const Theme& theme) {
  return {
      .cells = {loop.closes ? QObject::tr("Closes") : QObject::tr("Open"),
                theme.length(rounded_length(loop.misclosure)),
                number_text(loop.rotation_degrees, 2) + "°", qt_text(surveying::loop_text(loop))},
      .inked_column = 0,
      .ink = loop.closes ? theme.good : theme.bad};
}

TextRow join_row(const surveying::PossibleJoin& join, const surveying::Survey& survey) {
  const auto group_of = [&](std::size_t scan) {
    const std::size_t group = survey.scans[scan].group;
    return survey.groups[group].size == 1 ? QObject::tr("scan %1").arg(scan + 1)
                                          : QObject::tr("group %1 (%2)")
                                                .arg(group + 1)
                                                .arg(count_of(survey.groups[group].size, "scan"));
  };
  return {
      .cells = {QString("%1 → %2").arg(join.source + 1).arg(join.target + 1),
                probability_label(join.probability),
                capitalised(
                    QObject::tr("%1 and %2").arg(group_of(join.source), group_of(join.target)))},
      .help = QObject::tr("The view shows the chosen join. Press Join to take it.")};
}

TextRow control_row(const SurveyView& view, const surveying::ControlPoint& point,
                    const Theme& theme) {
  QStringList scans;
  for (const surveying::Mark& mark : view.control.marks) {
    if (mark.name == point.name) {
      scans << QString::number(mark.scan + 1);
    }
  }
  TextRow row{
      .cells = {qt_text(point.name), point.is_check ? QObject::tr("Check") : QObject::tr("Control"),
                scans.join(", "), "", "", "", scans.empty() ? QObject::tr("Not marked.") : ""},
      .inked_column = 6,
      .ink = theme.muted};
  const std::span<const surveying::ControlResidual> residuals =
      view.survey ? view.survey->control : std::span<const surveying::ControlResidual>();
  const auto found = std::ranges::find(residuals, point.name, &surveying::ControlResidual::name);
  if (found != residuals.end()) {
    for (int axis = 0; axis < 3 && found->residual; ++axis) {
      row.cells[3 + axis] =
          qt_text(surveying::residual_text(*view.survey, (*found->residual)[axis]));
    }
    row.help = row.cells[6] = qt_text(found->note);
    row.ink = found->residual ? theme.bad : theme.muted;
  }
  return row;
}

}  // namespace certalign::widgets
