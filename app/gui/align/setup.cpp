#include <QComboBox>
#include <QToolBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/input_files.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/records/original.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/card_button.hpp"
#include "widgets/controls/glyphs.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/settings_panel.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

QString scan_tooltip(const Scan& scan, widgets::CloudRole role) {
  QStringList lines{role == widgets::CloudRole::source ? "The cloud that is moved."
                                                       : "The cloud that stays."};
  if (!scan.origin.path.isEmpty()) {
    lines << scan.origin.path;
  }
  if (scan.is_trimmed()) {
    lines << "Trimmed from " + widgets::count_of(scan.whole->size(), "point") + ".";
  }
  if (scan.whole) {
    for (const std::string& note : io::reading_notes(*scan.whole, "file")) {
      lines << widgets::qt_text(note);
    }
    if (const io::CoordinateSystem system = io::system_of(*scan.whole); !system.empty()) {
      lines << "Coordinate system: " + widgets::qt_text(system.name());
    }
  }
  return widgets::plain_tooltip(lines.join('\n') + "\nClick to choose a file.");
}

/// The left column, with Swap, Undo and Redo: what a run will be given.
class Setup : public Feature {
 public:
  explicit Setup(const Workbench& workbench) : Feature(workbench) {
    add_actions();
    for (const auto& [card, name, open] :
         {std::tuple(cards_[0], "source-card", controls.open_source),
          std::tuple(cards_[1], "target-card", controls.open_target),
          std::tuple(pairs_card_, "pairs-card", controls.open_pairs)}) {
      card->setObjectName(name);
      connect(card, &widgets::CardButton::clicked, open, &QAction::trigger);
    }
    dropped_->setObjectName("dropped");
    dropped_->setWordWrap(true);
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      add_scan_choice(role);
    }
    QWidget* heading =
        widgets::row_of({widgets::section_heading(tr("Input")), nullptr, controls.unit});
    frame.add_widget(Area::left,
                     widgets::column_of({heading, cards_[0], scan_choices_[0], cards_[1],
                                         scan_choices_[1], pairs_card_, dropped_}));
    settings_->setObjectName("settings");
    frame.add_widget(Area::left, settings_);

    connect(settings_, &widgets::SettingsPanel::edited, this,
            [this](const QString& what, const Settings& settings) {
              document.edit_settings(tr("change the %1").arg(what.toLower()), settings);
            });
    connect(&appearance, &Appearance::changed, this, &Setup::show_work);
    follow_document([this] { show_work(); });
  }

 private:
  void add_actions() {
    QMenu& menu = frame.menu(Menu::edit);
    QAction* undo = document.undo_stack().createUndoAction(&frame, tr("&Undo"));
    QAction* redo = document.undo_stack().createRedoAction(&frame, tr("&Redo"));
    undo->setObjectName("undo");
    redo->setObjectName("redo");
    undo->setShortcut(Qt::CTRL | Qt::Key_Z);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    menu.addActions({undo, redo});
    frame.addActions({undo, redo});
    menu.addSeparator();

    QAction* swap = frame.add_action(menu, "swap", tr("S&wap Source and Target"),
                                     Qt::CTRL | Qt::Key_T, [this] { swap_sides(); });
    swap->setIcon(widgets::glyph_icon(widgets::Glyph::swap));
    describe(swap, tr("Swap"), tr("Make the source the target, and the target the source"));
    frame.toolbar().addAction(enabled_while([this] { return !work().empty(); }, swap));
  }

  void add_scan_choice(widgets::CloudRole role) {
    const bool is_source = role == widgets::CloudRole::source;
    QComboBox* choice = scan_choices_.at(is_source ? 0 : 1);
    choice->setObjectName(is_source ? "source-scan" : "target-scan");
    choice->setAccessibleName(is_source ? tr("Scans of the source") : tr("Scans of the target"));
    choice->setToolTip(tr("The file holds several scans. Use them all, or one."));
    choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    connect(choice, &QComboBox::activated, this, [this, role](int scan) {
      FileToOpen file{work().scan(role).origin.path,
                      role == widgets::CloudRole::source ? InputRole::source : InputRole::target,
                      {.scan = static_cast<std::size_t>(scan)}};
      // The choice goes on showing what is open, until the other scan is.
      show_work();
      opener.open(tr("Reading the scan"), [file, before = work()](const RunControl& control) {
        Inputs inputs;
        inputs.read(file, control);
        return inputs.combined_with(before);
      });
    });
  }

  static void show_scans(QComboBox& choice, const Scan& scan) {
    const io::Original* original = scan.whole ? scan.whole->original.get() : nullptr;
    choice.setVisible(original != nullptr && !original->scans.empty());
    choice.clear();
    if (original != nullptr) {
      choice.addItem(tr("All %1").arg(widgets::count_of(original->scans.size(), "scan")));
      for (const std::string& name : original->scans) {
        choice.addItem(widgets::qt_text(name));
      }
      choice.setCurrentIndex(static_cast<int>(scan.origin.options.scan));
    }
  }

  void swap_sides() {
    try {
      document.edit(tr("swap"), work().swapped());
    } catch (const UsageError& error) {
      frame.messages().error(widgets::qt_text(error.what()));
    }
  }

  void show_scan(widgets::CloudRole role) {
    const Scan& scan = work().scan(role);
    const bool is_source = role == widgets::CloudRole::source;
    widgets::CardButton& card = *cards_[is_source ? 0 : 1];
    const QString name = is_source ? tr("Source") : tr("Target");
    show_scans(*scan_choices_[is_source ? 0 : 1], scan);
    card.setVisible(scan.cloud || !work().pairs);
    card.set_dot(is_source ? appearance.theme().source : appearance.theme().target);
    card.setToolTip(scan_tooltip(scan, role));
    if (scan.cloud) {
      const QString trimming = scan.is_cropped() ? tr("Cropped") : tr("Cleaned");
      card.set_texts(scan.name, (scan.is_trimmed() ? trimming : name) + " · " +
                                    widgets::count_of(scan.cloud->size(), "point"));
    } else {
      card.set_texts(tr("Choose the %1…").arg(name.toLower()), tr("or drop it on the window"));
    }
  }

  void show_work() {
    show_scan(widgets::CloudRole::source);
    show_scan(widgets::CloudRole::target);
    pairs_card_->setVisible(work().pairs != nullptr);
    if (work().pairs) {
      pairs_card_->set_texts(work().title,
                             widgets::count_of(work().pairs->size(), "given correspondence"));
      pairs_card_->setToolTip(widgets::plain_tooltip(work().pairs_path));
    }
    QStringList dropped;
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      if (const auto& cloud = work().scan(role).whole; cloud && cloud->dropped > 0) {
        dropped << widgets::qt_text(io::dropped_text(*cloud));
      }
    }
    dropped_->setText(tr("%1 dropped.").arg(dropped.join(tr(", and "))));
    dropped_->setVisible(!dropped.isEmpty());
    settings_->show_settings(work().settings, !work().pairs, work().has_clouds());
    if (document.result_fits()) {
      settings_->show_used(document.result()->report.voxel, document.result()->report.threshold);
    } else {
      settings_->show_used({}, {});
    }
  }

  std::array<widgets::CardButton*, 2> cards_{new widgets::CardButton, new widgets::CardButton};
  std::array<QComboBox*, 2> scan_choices_{new QComboBox, new QComboBox};
  widgets::CardButton* pairs_card_ = new widgets::CardButton;
  QLabel* dropped_ = widgets::muted_label();
  widgets::SettingsPanel* settings_ = controls.settings;
};

}  // namespace

std::unique_ptr<QObject> make_setup(const Workbench& workbench) {
  return std::make_unique<Setup>(workbench);
}

}  // namespace certalign::gui
