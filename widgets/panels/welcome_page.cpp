#include "widgets/panels/welcome_page.hpp"

#include <QApplication>
#include <QDir>
#include <QFileInfo>
#include <QGridLayout>
#include <QMenu>
#include <QPushButton>

#include "engine/synthetic/demos.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/card_button.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr std::size_t demos_on_welcome = 6;
constexpr std::size_t recent_on_welcome = 4;

}  // namespace

WelcomePage::WelcomePage()
    : lesson_menu_(new QMenu(this)),
      drop_target_(make_drop_target()),
      no_recent_(muted_label(tr("Files and projects that you open will be listed here."))) {
  auto* demos = new QVBoxLayout;
  demos->addWidget(section_heading(tr("Try a demo")));
  demos->addLayout(make_demos());
  demos->addStretch();

  auto* recent = new QVBoxLayout;
  recent->addWidget(section_heading(tr("Recent")));
  recent->addWidget(no_recent_);
  for (std::size_t place = 0; place < recent_on_welcome; ++place) {
    CardButton* card = recent_cards_.emplace_back(new CardButton);
    card->setObjectName(QString("recent-%1").arg(place));
    connect(card, &CardButton::clicked, this,
            [this, place] { emit recent_chosen(QStringList(recent_[place])); });
    recent->addWidget(card);
  }
  recent->addStretch();

  auto* sheet = new QWidget;
  sheet->setMaximumSize(960, 620);
  auto* grid = new QGridLayout(sheet);
  grid->setSpacing(24);
  demos->setSpacing(8);
  recent->setSpacing(8);
  grid->addWidget(drop_target_, 0, 0, 1, 2);
  grid->addLayout(demos, 1, 0);
  grid->addLayout(recent, 1, 1);
  grid->setRowStretch(0, 1);
  grid->setColumnStretch(0, 7);
  grid->setColumnStretch(1, 3);
  auto* centred = new QHBoxLayout(this);
  centred->setContentsMargins(16, 20, 16, 20);
  centred->addWidget(sheet);
  show_recent({});
}

QWidget* WelcomePage::make_drop_target() {
  QLabel* emblem = plain_label();
  emblem->setPixmap(QApplication::windowIcon().pixmap(QSize(72, 72), devicePixelRatio()));
  QLabel* title = plain_label(tr("Drop two scans here"));
  title->setFont(scaled_font(font(), 1.9, true));
  QLabel* promise = plain_label(
      tr("Certalign aligns the first to the second, proves the pose optimal, and says whether to "
         "trust it."));
  auto* open = new QPushButton(tr("Open files…"));
  open->setObjectName("welcome-open");
  open->setProperty("role", "primary");
  connect(open, &QPushButton::clicked, this, &WelcomePage::open_requested);
  auto* learn = new QPushButton(tr("Take a lesson"));
  learn->setObjectName("welcome-lessons");
  learn->setMenu(lesson_menu_);
  QLabel* formats = muted_label(
      tr("LAS, LAZ, E57, PLY, PCD, XYZ, CSV, OBJ, STL and more. A whole folder of scans, too."));
  formats->setWordWrap(false);

  auto* target = new QFrame;
  target->setObjectName("drop-target");
  auto* column = new QVBoxLayout(target);
  column->setSpacing(12);
  column->addStretch();
  for (QWidget* part : std::initializer_list<QWidget*>{emblem, title, promise,
                                                       row_of({open, learn}, 10), formats}) {
    column->addWidget(part, 0, Qt::AlignHCenter);
  }
  column->addStretch();
  return target;
}

QLayout* WelcomePage::make_demos() {
  auto* grid = new QGridLayout;
  grid->setSpacing(8);
  int place = 0;
  for (const synthetic::DemoEntry& demo :
       synthetic::demo_table().first(std::min(demos_on_welcome, synthetic::demo_table().size()))) {
    auto* card = new CardButton(2);
    card->setObjectName("welcome-" + qt_text(demo.name));
    card->set_texts(qt_text(demo.title), qt_text(demo.summary));
    card->setToolTip(plain_tooltip(qt_text(demo.summary)));
    connect(card, &CardButton::clicked, this, [this, &demo] { emit demo_chosen(demo.name); });
    grid->addWidget(card, place / 2, place % 2);
    ++place;
  }
  return grid;
}

void WelcomePage::show_recent(const std::vector<QStringList>& entries) {
  recent_ = entries;
  no_recent_->setVisible(entries.empty());
  for (std::size_t place = 0; place < recent_cards_.size(); ++place) {
    CardButton& card = *recent_cards_[place];
    card.setVisible(place < entries.size());
    if (place < entries.size()) {
      card.set_texts(title_of_files(entries[place]), QFileInfo(entries[place].value(0)).path());
      card.setToolTip(plain_tooltip(entries[place].join('\n')));
    }
  }
}

void WelcomePage::set_dragging(bool dragging) {
  set_style_property(*drop_target_, "dragging", dragging);
}

QString title_of_files(const QStringList& paths) {
  QStringList names;
  for (const QString& path : paths.mid(0, 2)) {
    names << QFileInfo(path).fileName();
  }
  // Three are two clouds and their pairs, or the smallest survey.
  return paths.size() > 3 ? QObject::tr("%1 and %2 more").arg(names.front()).arg(paths.size() - 1)
                          : names.join(" → ");
}

}  // namespace certalign::widgets
