#include "widgets/experiment/experiment_view.hpp"

#include <QComboBox>
#include <QLayout>
#include <QMouseEvent>
#include <QPainter>
#include <QScopedValueRollback>
#include <QShortcut>
#include <QSplitter>
#include <QSvgRenderer>
#include <QTableView>
#include <algorithm>

#include "engine/experiment/output/chart_picture.hpp"
#include "engine/experiment/output/tables.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/survey/text_table.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

/// Shows the same SVG that is exported.
class ChartView : public QWidget {
 public:
  explicit ChartView(std::function<void(std::size_t)> on_click) : on_click_(std::move(on_click)) {
    setObjectName("experiment-plot");
    setMinimumHeight(130);
    setCursor(Qt::PointingHandCursor);
    setToolTip(ExperimentView::tr("Click a point to list its trials."));
  }

  void show_chart(experiment::Chart chart, std::size_t selected, const Theme& theme) {
    chart_ = std::move(chart);
    setAccessibleName(qt_text(chart_.title));
    style_ = {.surface = theme.surface.rgb(),
              .text = theme.text.rgb(),
              .muted = theme.muted.rgb(),
              .grid = theme.grid.rgb(),
              .selected = selected};
    update();
  }

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    QSvgRenderer(QByteArray::fromStdString(picture().svg)).render(&painter, rect());
  }

  void mousePressEvent(QMouseEvent* event) override {
    const std::vector<experiment::ChartPicture::Mark> marks = picture().marks;
    const auto nearest = std::ranges::min_element(marks, {}, [event](const auto& mark) {
      return QLineF(event->position(), {mark.x, mark.y}).length();
    });
    if (nearest != marks.end()) {
      on_click_(nearest->combination);
    }
  }

 private:
  experiment::ChartPicture picture() {
    style_.width = width();
    style_.height = height();
    return draw_chart(chart_, style_);
  }

  std::function<void(std::size_t)> on_click_;
  experiment::Chart chart_;
  experiment::ChartStyle style_;
};

namespace {

/// More would keep the window waiting. The exported table has them all.
constexpr std::size_t most_rows = 5000;

TextRow trial_row(const experiment::Experiment& design, const experiment::Trial& trial,
                  const Theme& theme) {
  TextRow row{
      .cells = {qt_text(design.problem_name(trial.problem))},
      .inked_column = 1,
      .ink = trial.is_right.value_or(trial.verdict == Verdict::clear) ? theme.good : theme.bad};
  row.help = row.cells[0] + ": " + outcome_text(trial);
  if (!trial.error.empty()) {
    row.cells << ExperimentView::tr("failed");
    return row;
  }
  if (design.has_truth()) {
    const QString word =
        trial.is_right == true ? ExperimentView::tr("right") : ExperimentView::tr("wrong");
    row.cells << (trial.is_right ? word : "–")
              << (trial.is_right ? number_text(*trial.rotation_degrees) + "°" : "–")
              << (trial.is_right ? number_label(*trial.translation) : "–");
  }
  row.cells << verdict_title(trial.verdict).toLower()
            << count_label(trial.inliers) + " / " + count_label(trial.pairs)
            << seconds_label(trial.seconds);
  return row;
}

QWidget* under_heading(QLabel* heading, QWidget* table) {
  heading->setContentsMargins(8, 6, 8, 4);
  heading->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  return column_of({heading, table}, 0);
}

QSplitter* splitter_of(Qt::Orientation orientation, QWidget* first, QWidget* second) {
  auto* splitter = new QSplitter(orientation);
  splitter->setHandleWidth(1);
  splitter->setChildrenCollapsible(false);
  splitter->addWidget(first);
  splitter->addWidget(second);
  splitter->setSizes({5800, 4200});
  return splitter;
}

}  // namespace

QString outcome_text(const experiment::Trial& trial) {
  if (!trial.error.empty()) {
    return qt_text(trial.error);
  }
  const QString verdict = verdict_title(trial.verdict).toLower();
  if (!trial.is_right) {
    return verdict + ".";
  }
  return (*trial.is_right ? ExperimentView::tr("right within %1° and %2, %3.")
                          : ExperimentView::tr("wrong by %1° and %2, %3."))
      .arg(number_text(*trial.rotation_degrees), number_label(*trial.translation), verdict);
}

ExperimentView::ExperimentView(QWidget* buttons)
    : introduction_(muted_label(
          tr("An experiment solves many problems under each combination of some settings, and "
             "ranks the combinations.\n\nChoose the problems, say what to vary, and press Run."))),
      finding_(paragraph("experiment-finding")),
      notes_(paragraph("experiment-notes")),
      chooser_(new QComboBox),
      chart_(new ChartView([this](std::size_t combination) { select(combination); })),
      ranking_(new TextTable({}, this)),
      trials_(new TextTable({}, this)),
      ranking_table_(row_table(ranking_, "experiment-ranking")),
      trials_table_(row_table(trials_, "experiment-trials")),
      trials_heading_(section_heading({})) {
  introduction_->setAlignment(Qt::AlignCenter);
  introduction_->setMargin(40);
  notes_->setForegroundRole(QPalette::PlaceholderText);
  chooser_->setObjectName("experiment-plots");
  chooser_->setAccessibleName(tr("Plot"));
  chooser_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  ranking_table_->setSelectionMode(QAbstractItemView::SingleSelection);
  trials_table_->setSelectionMode(QAbstractItemView::SingleSelection);
  trials_table_->viewport()->setCursor(Qt::PointingHandCursor);
  keep_columns_fitted(*ranking_table_, {"Rest", "Translation", "Proved", "Solver"});
  keep_columns_fitted(*trials_table_, {"Solver", "Translation", "Inliers", "Verdict"});
  chart_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);

  QWidget* head = column_of({row_of({chooser_, nullptr, buttons}), finding_, notes_}, 4);
  head->setContentsMargins(10, 8, 10, 6);
  QWidget* tables =
      splitter_of(Qt::Horizontal,
                  under_heading(section_heading(tr("Combinations, best first")), ranking_table_),
                  under_heading(trials_heading_, trials_table_));
  QWidget* body = splitter_of(Qt::Vertical, chart_, tables);
  body->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  content_ = column_of({head, body}, 0);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(introduction_);
  layout->addWidget(content_);

  connect(chooser_, &QComboBox::activated, this, [this] { show_trials(); });
  connect(ranking_table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this,
          [this](const QModelIndex& row) {
            if (!is_updating_ && row.isValid()) {
              chosen_ = shown_->ranking.summaries.at(row.row()).combination;
              show_trials();
            }
          });
  const auto choose = [this](const QModelIndex& row) {
    if (row.isValid()) {
      emit trial_chosen(experiment::Trial(*listed_.at(row.row())));
    }
  };
  connect(trials_table_, &QTableView::clicked, this, choose);
  new QShortcut(
      Qt::Key_Return, trials_table_, [this, choose] { choose(trials_table_->currentIndex()); },
      Qt::WidgetShortcut);
  show_results(nullptr);
}

void ExperimentView::set_theme(const Theme& theme) {
  theme_ = theme;
  show_results(shown_);
}

void ExperimentView::show_results(std::shared_ptr<const experiment::RankedResults> shown) {
  const bool is_other =
      !shown || !shown_ || shown->results.trials.size() < shown_->results.trials.size() ||
      shown->results.experiment.factors != shown_->results.experiment.factors ||
      shown->results.experiment.title != shown_->results.experiment.title ||
      shown->results.total() != shown_->results.total() ||
      shown->results.experiment.has_truth() != shown_->results.experiment.has_truth();
  shown_ = std::move(shown);
  listed_.clear();
  introduction_->setVisible(!shown_);
  content_->setVisible(shown_ != nullptr);
  if (!shown_) {
    return;
  }
  if (is_other) {
    set_up_columns();
  }
  const auto& [results, ranking] = *shown_;
  const experiment::PaperFigure* figure = figure_of(results.experiment);
  const QString finding = figure != nullptr ? tr("Published: %1").arg(qt_text(figure->claim))
                                            : qt_text(ranking.finding);
  finding_->setText(results.is_complete()
                        ? finding
                        : tr("So far, after %1 of the trials. %2")
                              .arg(percent_label(static_cast<double>(results.trials.size()) /
                                                 static_cast<double>(results.total())),
                                   finding));
  finding_->setVisible(!finding_->text().isEmpty());
  QStringList notes;
  std::ranges::transform(ranking.notes, std::back_inserter(notes), qt_text);
  notes_->setText(notes.mid(0, 2).join(' ') +
                  (notes.size() > 2 ? tr(" Point here for %1 more.").arg(notes.size() - 2) : ""));
  notes_->setToolTip(notes.size() > 2 ? plain_tooltip(notes.join('\n')) : QString());
  notes_->setVisible(!notes.isEmpty());
  show_ranking();
  show_trials();
}

void ExperimentView::set_up_columns() {
  const QScopedValueRollback updating(is_updating_, true);
  const experiment::Experiment& design = shown_->results.experiment;
  chosen_.reset();
  choices_ = chart_choices(design);
  chooser_->clear();
  for (const experiment::ChartChoice& choice : choices_) {
    chooser_->addItem(qt_text(choice.title));
  }
  std::vector<TextTable::Column> columns;
  for (const auto& [title, help] : summary_titles(design)) {
    columns.push_back({qt_text(title), qt_text(help)});
  }
  ranking_->set_columns(std::exchange(columns, {}));
  columns.push_back({tr("Problem"), tr("Click a trial to open it in the 3D view")});
  if (design.has_truth()) {
    columns.insert(
        columns.end(),
        {{tr("Pose"), qt_text("Whether it is within " + limits_text(design.right_within))},
         {tr("Rotation"), tr("The rotation error")},
         {tr("Translation"), tr("The translation error")}});
  }
  columns.insert(columns.end(),
                 {{tr("Verdict"), tr("Whether to trust the pose")},
                  {tr("Inliers"), tr("Those within the threshold, and all correspondences")},
                  {tr("Solver"), tr("The solver's time, on one thread")}});
  trials_->set_columns(std::move(columns));
}

std::size_t ExperimentView::selected() const {
  const std::vector<experiment::Summary>& summaries = shown_->ranking.summaries;
  return chosen_.value_or(summaries.empty() ? 0 : summaries.front().combination);
}

void ExperimentView::select(std::size_t combination) {
  chosen_ = combination;
  show_ranking();
  ranking_table_->scrollTo(ranking_table_->currentIndex());
  show_trials();
}

void ExperimentView::show_ranking() {
  const QScopedValueRollback updating(is_updating_, true);
  const auto& [results, ranking] = *shown_;
  std::vector<TextRow> rows;
  int current = -1;
  for (const experiment::Summary& summary : ranking.summaries) {
    if (rows.size() == most_rows) {
      break;
    }
    current = summary.combination == selected() ? static_cast<int>(rows.size()) : current;
    std::ranges::transform(summary_cells(results, summary),
                           std::back_inserter(rows.emplace_back().cells), qt_text);
  }
  ranking_->set_rows(std::move(rows));
  // The user may be scrolling while the rows change places.
  ranking_table_->setAutoScroll(false);
  ranking_table_->setCurrentIndex(ranking_->index(current, 0));
  ranking_table_->setAutoScroll(true);
}

void ExperimentView::show_trials() {
  const experiment::Results& results = shown_->results;
  listed_.clear();
  for (const experiment::Trial& trial : results.trials) {
    if (trial.combination == selected() && trial.problem < most_rows) {
      listed_.push_back(&trial);
    }
  }
  std::ranges::sort(listed_, {}, &experiment::Trial::problem);
  std::vector<TextRow> rows;
  for (const experiment::Trial* trial : listed_) {
    rows.push_back(trial_row(results.experiment, *trial, theme_));
  }
  trials_->set_rows(std::move(rows));
  trials_heading_->setText((results.experiment.problem_count() > most_rows
                                ? tr("Its first %1 trials").arg(count_label(most_rows))
                                : tr("Its trials: click one to open it"))
                               .toUpper());
  chart_->show_chart(chart(), selected(), theme_);
}

experiment::Chart ExperimentView::chart() const {
  return chart_of(shown_->results, shown_->ranking, choices_.at(chooser_->currentIndex()),
                  selected());
}

std::string ExperimentView::svg() const { return draw_chart(chart()).svg; }

std::optional<experiment::Trial> ExperimentView::trial_after(const experiment::Trial& trial) const {
  if (listed_.size() < 2) {
    return std::nullopt;
  }
  const auto next =
      std::ranges::upper_bound(listed_, trial.problem, {}, &experiment::Trial::problem);
  return **(next == listed_.end() ? listed_.begin() : next);
}

}  // namespace certalign::widgets
