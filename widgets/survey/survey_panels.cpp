#include "widgets/survey/survey_panels.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QTabWidget>
#include <QTableView>
#include <algorithm>

#include "engine/surveying/output/words.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/scene/site/site_layout.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

std::vector<Parameter> survey_parameters() {
  std::vector<Parameter> parameters{common_parameter("motion"), common_parameter("axis"),
                                    common_parameter("voxel"), common_parameter("time-limit")};
  parameters.back().help = "While scans stay apart, tries further pairs for up to this long.";
  std::erase_if(parameters.front().choices,
                [](const auto& choice) { return choice != "rigid" && choice != "axis"; });
  return parameters;
}

QString residual_help() {
  return QObject::tr("Where the survey puts the point, less its given place, in the map's unit");
}

/// The view keeps the frame of a scan, so that the site holds still when control points move it.
void undo_map_frame(Site& site, const surveying::Survey& survey) {
  const Pose back = survey.scans[site.frame].pose.inverse();
  for (SiteScan& scan : site.scans) {
    if (survey.groups[scan.group].map_system) {
      scan.pose = back * scan.pose;
    }
  }
}

/// Lays the smaller of the two groups on the other.
void preview_join(Site& site, const surveying::Survey& survey,
                  const surveying::PossibleJoin& join) {
  const surveying::Placement* moved = &survey.scans[join.source];
  const surveying::Placement* kept = &survey.scans[join.target];
  Pose move = kept->pose * join.pose * moved->pose.inverse();
  if (moved->group == survey.main_group ||
      (kept->group != survey.main_group &&
       survey.groups[moved->group].size > survey.groups[kept->group].size)) {
    std::swap(moved, kept);
    move = move.inverse();
  }
  for (auto& scan : site.scans) {
    if (scan.group == moved->group) {
      scan.pose = move * scan.pose;
      scan.group = kept->group;
    }
  }
  site.links.push_back({join.source, join.target, Verdict::ambiguous, false, true});
}

std::optional<std::size_t> chosen_row(const QTableView& table) {
  const QModelIndexList rows = table.selectionModel()->selectedRows();
  return rows.empty() ? std::nullopt : std::optional<std::size_t>(rows.front().row());
}

/// By the columns of the table of links.
double sort_key(const surveying::Link& link, int column) {
  const std::array keys{1e6 * static_cast<double>(link.source) + static_cast<double>(link.target),
                        static_cast<double>(link.verdict),
                        link.probability.value_or(0.0),
                        link.used ? 0.0 : 1.0,
                        link.overlap,
                        link.residual.value_or(-1.0),
                        static_cast<double>(link.from)};
  return keys.at(column);
}

}  // namespace

SurveyPanels::SurveyPanels(SceneView& scene, const Actions& actions, QObject* parent)
    : QObject(parent),
      scene_(scene),
      scan_rows_(new TextTable(
          {{tr("Scan"), tr("Untick a scan to hide it")},
           {tr("Error bar"),
            tr("With 95% confidence its points lie this near (RMS) to where they belong")}},
          this)),
      link_rows_(new TextTable(
          {{tr("Scans"), tr("The source and the target")},
           {tr("Verdict"), tr("In the light of all the scans")},
           {tr("Probability"), tr("That its pose is right")},
           {tr("Used"), tr("Whether it takes part in the pose graph")},
           {tr("Overlap"), tr("The share of the source that lies close to the target")},
           {tr("Residual"),
            tr("How far the final poses are from this link's own, RMS over its overlap")},
           {tr("Evidence"), tr("What the verdict rests on")}},
          this)),
      loop_rows_(new TextTable(
          {{tr("Loop"), tr("An open loop's last link is not used")},
           {tr("Misclosure"),
            tr("How far an overlap ends from itself (RMS), carried round by the links")},
           {tr("Rotation"), tr("The rotation that is left after going round")},
           {tr("Scans"), tr("The way round")}},
          this)),
      join_rows_(new TextTable({{tr("Scans"), tr("The link that would join their groups")},
                                {tr("Probability"), tr("That this join is right")},
                                {tr("Joins"), tr("The two groups")}},
                               this)),
      point_rows_(new TextTable(
          {{tr("Point"), tr("Its name in the table of control points")},
           {tr("Role"), tr("A check point is only measured, and takes no part in the adjustment")},
           {tr("Marked in"), tr("The scans in which it is marked")},
           {tr("East"), residual_help()},
           {tr("North"), residual_help()},
           {tr("Height"), residual_help()},
           {tr("Note"), tr("Why it was not used")}},
          this)),
      scans_(row_table(scan_rows_, "survey-scans")),
      link_table_(row_table(link_rows_, "survey-links")),
      loops_(row_table(loop_rows_, "survey-loops")),
      joins_(row_table(join_rows_, "survey-joins")),
      points_(row_table(point_rows_, "survey-control")),
      headline_(plain_label()),
      summary_(paragraph("survey-summary")),
      proof_(plain_label()),
      unit_(panel_combo_box()),
      form_(new ParameterForm(survey_parameters())) {
  make_side(actions);
  make_tables(actions);
  follow_clicks();
}

void SurveyPanels::follow_clicks() {
  scan_rows_->on_tick = [this](std::size_t scan, bool is_ticked) {
    emit visibility_toggled(scan, is_ticked);
  };
  for (const QTableView* table : {scans_, link_table_, loops_, joins_, points_}) {
    connect(table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
      show_site();
      emit choice_changed();
    });
  }
  const auto activate = [this](std::size_t link) {
    emit link_activated(surveying::Link(links_.at(link)));
  };
  connect(link_table_, &QTableView::activated, this, [activate](const QModelIndex& index) {
    activate(static_cast<std::size_t>(index.row()));
  });
  connect(&scene_, &SceneView::link_clicked, this, [this, activate](std::size_t link) {
    if (link < links_.size()) {
      link_table_->selectRow(static_cast<int>(link));
      activate(link);
    }
  });
  connect(&scene_, &SceneView::scan_clicked, this,
          [this](std::size_t scan, Qt::KeyboardModifiers modifiers) {
            scans_->selectionModel()->setCurrentIndex(
                scan_rows_->index(static_cast<int>(scan), 0),
                QItemSelectionModel::Rows |
                    (modifiers == Qt::NoModifier ? QItemSelectionModel::ClearAndSelect
                                                 : QItemSelectionModel::Toggle));
          });
  connect(&scene_, &SceneView::nothing_clicked, this, [this] {
    if (view_.is_in_view && !whole_scan_.second) {
      std::ranges::for_each(std::array{scans_, link_table_, loops_, joins_},
                            &QTableView::clearSelection);
    }
  });
  connect(form_, &ParameterForm::edited, this,
          [this](const Parameter& parameter, const std::string& text) {
            Settings settings = view_.settings;
            set_setting(settings, parameter.name, text);
            emit settings_edited(qt_text(parameter.name), settings);
          });
}

void SurveyPanels::make_side(const Actions& actions) {
  // The style sheet knows these names from the result of a pair.
  headline_->setObjectName("verdict");
  headline_->setFont(scaled_font(scene_.font(), 1.3, true));
  proof_->setObjectName("proof");
  proof_->setWordWrap(false);
  proof_->setFont(scaled_font(scene_.font(), 0.88));
  card_ = new QFrame;
  card_->setObjectName("verdict-card");
  auto* words = new QVBoxLayout(card_);
  words->setContentsMargins(10, 8, 8, 8);
  words->setSpacing(4);
  words->addWidget(headline_);
  words->addWidget(summary_);
  words->addWidget(proof_, 0, Qt::AlignLeft);

  unit_->setObjectName("survey-unit");
  unit_->setAccessibleName(tr("Unit"));
  unit_->setToolTip(
      tr("The unit of the scans' coordinates. It labels lengths, and converts nothing."));
  unit_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  scans_->setAccessibleName(tr("Scans"));
  scans_->setTextElideMode(Qt::ElideMiddle);
  scans_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  scans_->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);

  side_ = new QWidget;
  side_->setObjectName("survey-panel");
  auto* column = new QVBoxLayout(side_);
  column->setContentsMargins(14, 12, 14, 10);
  column->setSpacing(10);
  column->addWidget(row_of({section_heading(tr("Survey")), nullptr, unit_}));
  column->addWidget(card_);
  column->addWidget(scans_, 1);
  column->addWidget(
      row_of({button_for(actions.add_scans), button_for(actions.remove_scans),
              button_for(actions.make_reference), button_for(actions.add_link), nullptr},
             4));
  column->addWidget(form_);
}

void SurveyPanels::make_tables(const Actions& actions) {
  tabs_ = new QTabWidget;
  tabs_->setObjectName("survey-tabs");
  for (const auto& [table, title] :
       {std::pair(link_table_, tr("Links")), std::pair(loops_, tr("Loops")),
        std::pair(joins_, tr("Possible joins")), std::pair(points_, tr("Control"))}) {
    table->setAccessibleName(title);
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->horizontalHeader()->setDefaultSectionSize(6 * table->fontMetrics().height());
    table->horizontalHeader()->setStretchLastSection(true);
    tabs_->addTab(table, title);
  }
  QWidget* for_links = row_of({button_for(actions.take_join), button_for(actions.open_link),
                               button_for(actions.drop_link), button_for(actions.free_link)},
                              4);
  QWidget* for_points = row_of({button_for(actions.mark_points), button_for(actions.unmark_point),
                                button_for(actions.switch_role)},
                               4);
  QWidget* buttons = row_of({for_links, for_points});
  buttons->layout()->setContentsMargins(0, 2, 8, 3);
  tabs_->setCornerWidget(buttons);
  for_points->hide();
  connect(tabs_, &QTabWidget::currentChanged, this, [=, this] {
    for_links->setVisible(tabs_->currentWidget() != points_);
    for_points->setVisible(tabs_->currentWidget() == points_);
  });
  QHeaderView* header = link_table_->horizontalHeader();
  header->setSortIndicator(-1, Qt::AscendingOrder);
  header->setSortIndicatorShown(true);
  connect(header, &QHeaderView::sortIndicatorChanged, this, [this] { show_survey(view_); });
}

void SurveyPanels::set_theme(const Theme& theme) {
  theme_ = theme;
  form_->set_length_unit(theme.choice.unit);
  show_tables();
}

void SurveyPanels::show_survey(SurveyView view) {
  const std::optional<surveying::Link> chosen = chosen_link();
  const bool is_news = view.survey != view_.survey;
  if (is_news) {
    link_table_->clearSelection();
    loops_->clearSelection();
    joins_->clearSelection();
  }
  if (view.scans.size() != view_.scans.size()) {
    scans_->clearSelection();
  }
  view_ = std::move(view);
  list_links();
  show_verdict();
  show_tables();
  const auto again = std::ranges::find_if(links_, [&](const surveying::Link& link) {
    return chosen && link.source == chosen->source && link.target == chosen->target;
  });
  if (again != links_.end()) {
    link_table_->selectRow(static_cast<int>(again - links_.begin()));
  }
  show_site();
  form_->show_values(
      [this](const Parameter& parameter) { return setting_text(view_.settings, parameter.name); });
  form_->set_row_visible("axis", view_.settings.motion == Motion::axis);
  const double voxel = view_.survey ? view_.survey->groups[view_.survey->main_group].voxel : 0.0;
  form_->show_automatic("voxel", voxel > 0.0 ? std::optional(voxel) : std::nullopt);
}

void SurveyPanels::list_links() {
  links_.clear();
  if (view_.survey) {
    std::ranges::copy_if(view_.survey->links, std::back_inserter(links_), surveying::is_notable);
  }
  const QHeaderView& header = *link_table_->horizontalHeader();
  if (const int column = header.sortIndicatorSection(); column >= 0) {
    const double sign = header.sortIndicatorOrder() == Qt::AscendingOrder ? 1.0 : -1.0;
    std::ranges::stable_sort(
        links_, {}, [=](const surveying::Link& link) { return sign * sort_key(link, column); });
  }
}

std::vector<std::size_t> SurveyPanels::chosen_scans() const {
  std::vector<std::size_t> chosen;
  for (const QModelIndex& row : scans_->selectionModel()->selectedRows()) {
    chosen.push_back(static_cast<std::size_t>(row.row()));
  }
  return chosen;
}

std::optional<surveying::Link> SurveyPanels::chosen_link() const {
  const std::optional<std::size_t> row = chosen_row(*link_table_);
  return row ? std::optional(links_.at(*row)) : std::nullopt;
}

std::optional<surveying::PossibleJoin> SurveyPanels::chosen_join() const {
  const std::optional<std::size_t> row = chosen_row(*joins_);
  return row && view_.survey && *row < view_.survey->joins.size()
             ? std::optional(view_.survey->joins[*row])
             : std::nullopt;
}

std::optional<std::size_t> SurveyPanels::chosen_point() const {
  const std::optional<std::size_t> row = chosen_row(*points_);
  return row < view_.control.points.size() ? row : std::nullopt;
}

void SurveyPanels::choose_point(std::size_t point) {
  tabs_->setCurrentWidget(points_);
  points_->selectRow(static_cast<int>(point));
}

void SurveyPanels::show_whole_scan(std::size_t scan, std::shared_ptr<const Cloud> cloud) {
  whole_scan_ = {scan, std::move(cloud)};
  show_site();
}

void SurveyPanels::show_distances(std::vector<ScanDistances> distances, double range) {
  distances_ = std::move(distances);
  distance_range_ = range;
  show_site();
}

void SurveyPanels::show_verdict() {
  const surveying::Survey* survey = view_.survey.get();
  const bool is_final = survey != nullptr && !view_.is_growing;
  headline_->setText(survey != nullptr ? qt_text(surveying::headline_of(*survey, view_.scans))
                                       : count_of(view_.scans.size(), "scan"));
  if (is_final) {
    QStringList sentences{qt_text(surveying::summary_of(*survey, view_.scans))};
    for (const std::string& rms : surveying::control_rms_texts(*survey, theme_.choice.unit)) {
      sentences << qt_text(rms);
    }
    summary_->setText(sentences.join('\n'));
  } else {
    summary_->setText(view_.is_growing ? tr("Linking. Stop keeps the links found so far.")
                                       : tr("Press Register to put them into one frame."));
  }
  const QString tone =
      is_final ? qt_text(name_of(surveying::verdict_of(*survey, view_.scans))) : "";
  set_style_property(*card_, "tone", tone);
  set_style_property(*headline_, "tone", tone);
  const surveying::Group group = is_final ? survey->groups[survey->main_group] : surveying::Group();
  const bool is_proved = group.status == Status::optimal;
  proof_->setVisible(group.certificate.has_value());
  proof_->setText(is_proved ? tr("Pose graph optimal for its links") : tr("Pose graph not proved"));
  proof_->setToolTip(plain_tooltip(qt_text(surveying::proof_text(group))));
  set_style_property(*proof_, "proved", is_proved);
}

void SurveyPanels::show_tables() {
  std::array<std::vector<TextRow>, 5> rows;
  for (std::size_t scan = 0; scan < view_.scans.size(); ++scan) {
    rows[0].push_back(scan_row(view_, scan, theme_));
  }
  for (const surveying::Link& link : links_) {
    rows[1].push_back(link_row(link, theme_));
  }
  for (const surveying::Loop& loop :
       view_.survey ? view_.survey->loops : std::span<const surveying::Loop>()) {
    rows[2].push_back(loop_row(loop, theme_));
  }
  if (view_.survey && !view_.is_growing) {
    for (const surveying::PossibleJoin& join : view_.survey->joins) {
      rows[3].push_back(join_row(join, *view_.survey));
    }
  }
  for (const surveying::ControlPoint& point : view_.control.points) {
    rows[4].push_back(control_row(view_, point, theme_));
  }
  tabs_->setTabVisible(3, !rows[4].empty());
  point_rows_->set_rows(std::move(rows[4]));
  tabs_->setTabText(2, tr("Possible joins (%1)").arg(rows[3].size()));
  tabs_->setTabVisible(2, !rows[3].empty());
  join_rows_->set_rows(std::move(rows[3]));
  scan_rows_->set_rows(std::move(rows[0]));
  link_rows_->set_rows(std::move(rows[1]));
  loop_rows_->set_rows(std::move(rows[2]));
}

void SurveyPanels::show_site() {
  if (!view_.is_in_view) {
    scene_.set_site({});
    return;
  }
  const surveying::Survey* survey = view_.survey.get();
  const std::vector<std::size_t> chosen = chosen_scans();
  Site site{.frame = survey != nullptr
                         ? survey->groups[survey->main_group].frame
                         : static_cast<std::size_t>(std::ranges::find_if(view_.drawn,
                                                                         [](const auto& cloud) {
                                                                           return cloud != nullptr;
                                                                         }) -
                                                    view_.drawn.begin())};
  for (std::size_t at = 0; at < view_.scans.size(); ++at) {
    const surveying::Placement placement =
        survey != nullptr ? survey->scans[at] : surveying::Placement{.group = at};
    site.scans.push_back({view_.drawn[at], placement.pose, placement.group,
                          placement.position.value_or(view_.scans[at].centroid), scan_colour(at),
                          !view_.hidden[at], std::ranges::count(chosen, at) > 0});
    if (at < distances_.size() && distances_[at].cloud) {
      site.scans.back().cloud = distances_[at].cloud;
      site.scans.back().distances = distances_[at].distances;
    }
  }
  site.distance_range = distance_range_;
  const std::optional<std::size_t> loop = chosen_row(*loops_);
  const std::optional<std::size_t> chosen_link = chosen_row(*link_table_);
  for (const surveying::Link& link : links_) {
    const auto is_on_loop = [&](std::size_t scan) {
      return loop && std::ranges::count(survey->loops.at(*loop).scans, scan) > 0;
    };
    site.links.push_back(
        {link.source, link.target, link.verdict, link.used,
         chosen_link == site.links.size() || (is_on_loop(link.source) && is_on_loop(link.target))});
  }
  if (const std::optional<surveying::PossibleJoin> join = chosen_join()) {
    preview_join(site, *survey, *join);
  }
  if (survey != nullptr) {
    undo_map_frame(site, *survey);
  }
  for (const auto& [name, scan, position] : view_.control.marks) {
    site.marks.push_back({scan, position, qt_text(name)});
  }
  if (const auto& [whole, cloud] = whole_scan_; cloud && whole < site.scans.size()) {
    for (std::size_t at = 0; at < site.scans.size(); ++at) {
      site.scans[at].is_visible = at == whole;
    }
    site.scans[whole].cloud = cloud;
    site.scans[whole].distances = nullptr;
  }
  scene_.set_site(site);
}

}  // namespace certalign::widgets
