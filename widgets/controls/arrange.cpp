#include "widgets/controls/arrange.hpp"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QHeaderView>
#include <QScrollArea>
#include <QStyle>
#include <QTableView>
#include <QTimer>
#include <QToolButton>
#include <utility>

#include "widgets/controls/glyphs.hpp"

namespace certalign::widgets {
namespace {

class ColumnFit : public QObject {
 public:
  ColumnFit(QTableView& table, QStringList optional)
      : QObject(&table), table_(table), optional_(std::move(optional)) {
    // Rows can arrive faster than they can be measured.
    later_.setSingleShot(true);
    later_.setInterval(0);
    connect(&later_, &QTimer::timeout, this, &ColumnFit::fit);
    const auto fit_later = [this] { later_.start(); };
    connect(table.model(), &QAbstractItemModel::modelReset, this, fit_later);
    connect(table.model(), &QAbstractItemModel::rowsInserted, this, fit_later);
    connect(table.model(), &QAbstractItemModel::dataChanged, this, fit_later);
    table.horizontalHeader()->setResizeContentsPrecision(50);
    table.installEventFilter(this);
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Show) {
      later_.start();
    }
    return false;
  }

 private:
  void fit() {
    if (!table_.isVisible()) {
      return;
    }
    QHeaderView& header = *table_.horizontalHeader();
    header.setStretchLastSection(false);
    QStringList titles;
    for (int column = 0; column < header.count(); ++column) {
      header.showSection(column);
      titles << table_.model()->headerData(column, Qt::Horizontal).toString();
    }
    table_.resizeColumnsToContents();
    for (const QString& title : optional_) {
      if (header.length() > table_.viewport()->width() && titles.contains(title)) {
        header.hideSection(static_cast<int>(titles.indexOf(title)));
      }
    }
    header.setStretchLastSection(true);
  }

  QTableView& table_;
  QStringList optional_;
  QTimer later_;
};

}  // namespace

void keep_columns_fitted(QTableView& table, const QStringList& optional) {
  new ColumnFit(table, optional);
}

namespace {

QWidget* lined_up(QBoxLayout::Direction direction, std::initializer_list<QWidget*> widgets,
                  int spacing) {
  auto* holder = new QWidget;
  auto* layout = new QBoxLayout(direction, holder);
  layout->setContentsMargins({});
  layout->setSpacing(spacing);
  for (QWidget* widget : widgets) {
    if (widget != nullptr) {
      layout->addWidget(widget);
    } else {
      layout->addStretch(1);
    }
  }
  return holder;
}

}  // namespace

QWidget* column_of(std::initializer_list<QWidget*> widgets, int spacing) {
  return lined_up(QBoxLayout::TopToBottom, widgets, spacing);
}

QWidget* row_of(std::initializer_list<QWidget*> widgets, int spacing) {
  return lined_up(QBoxLayout::LeftToRight, widgets, spacing);
}

QWidget* folded(const QString& title, QWidget* content) {
  auto* button = new QToolButton;
  button->setObjectName(title.toLower());
  button->setText(title);
  button->setIcon(glyph_icon(Glyph::folded));
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  button->setProperty("role", "fold");
  QObject::connect(button, &QToolButton::clicked, content, [button, content] {
    content->setVisible(content->isHidden());
    button->setIcon(glyph_icon(content->isHidden() ? Glyph::folded : Glyph::unfolded));
  });
  QWidget* fold = column_of({button, content});
  fold->setFocusProxy(button);
  content->hide();
  return fold;
}

QWidget* scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setFrameShape(QFrame::NoFrame);
  area->setFocusPolicy(Qt::NoFocus);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  area->setWidgetResizable(true);
  content->setMinimumWidth(1);
  area->setWidget(content);
  return area;
}

QWidget* button_for(QAction* action) {
  auto* button = new QToolButton;
  button->setObjectName(action->objectName() + "-button");
  button->setProperty("role", "action");
  button->setToolButtonStyle(Qt::ToolButtonTextOnly);
  button->setDefaultAction(action);
  return button;
}

QTableView* row_table(QAbstractItemModel* model, const QString& object_name) {
  auto* view = new QTableView;
  view->setObjectName(object_name);
  view->setModel(model);
  view->setFrameShape(QFrame::NoFrame);
  view->setShowGrid(false);
  view->setWordWrap(false);
  view->setAlternatingRowColors(true);
  view->setTabKeyNavigation(false);
  view->setSelectionBehavior(QAbstractItemView::SelectRows);
  view->setEditTriggers(QAbstractItemView::NoEditTriggers);
  view->horizontalHeader()->setHighlightSections(false);
  view->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  // Without a selection of its own, the header need not ask every row whether it is selected.
  view->horizontalHeader()->setSelectionModel(new QItemSelectionModel(model, view));
  view->verticalHeader()->hide();
  view->verticalHeader()->setMinimumSectionSize(1);
  view->verticalHeader()->setDefaultSectionSize(view->fontMetrics().height() + 7);
  return view;
}

void set_style_property(QWidget& widget, const char* name, const QVariant& value) {
  if (widget.property(name) != value) {
    widget.setProperty(name, value);
    widget.style()->unpolish(&widget);
    widget.style()->polish(&widget);
    widget.update();
  }
}

}  // namespace certalign::widgets
