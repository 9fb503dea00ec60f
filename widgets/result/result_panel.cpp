#include "widgets/result/result_panel.hpp"

#include <QGridLayout>
#include <cmath>

#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

void show_or_hide(QLabel& label, const QString& text) {
  label.setText(text);
  label.setVisible(!text.isEmpty());
}

/// Four decimals, and fewer for a large number. Copy gives every digit.
QString entry_text(double value) {
  const int whole_digits = static_cast<int>(std::log10(std::max(std::abs(value), 1.0))) + 1;
  if (whole_digits > 9) {
    return number_text(value, 4);
  }
  const QString text = QString::number(value, 'f', std::clamp(7 - whole_digits, 1, 4));
  return text.toDouble() == 0.0 ? "0" : QString(text).replace('-', u'−');
}

}  // namespace

ResultPanel::ResultPanel(const Actions& actions)
    : caveat_(paragraph("caveat")),
      headline_(plain_label()),
      time_(muted_label()),
      scope_(muted_label()),
      notes_(paragraph("notes")),
      facts_(new FactTable),
      audit_finding_(paragraph("audit-finding")),
      audit_(new FactTable),
      truth_(new FactTable),
      claim_(paragraph("claim")),
      details_(new FactTable) {
  setObjectName("result");
  headline_->setObjectName("headline");
  headline_->setFont(scaled_font(font(), 1.45, true));
  time_->setWordWrap(false);
  time_->setToolTip(tr("The time from pressing Register to this result"));
  caveat_->setText(tr("Outdated by a change. Press Register to solve again, or tick Auto-run."));
  caveat_->setProperty("role", "caveat");
  notes_->setProperty("role", "caveat");

  card_ = make_verdict_card(actions);
  matrix_section_ = make_matrix(actions.copy_matrix);
  audit_section_ =
      column_of({row_of({section_heading(tr("Audit")), nullptr, button_for(actions.show_audited),
                         button_for(actions.adopt_audited), button_for(actions.end_audit)},
                        4),
                 audit_finding_, audit_});
  truth_section_ = column_of({section_heading(tr("Against the true pose")), truth_});
  details_section_ = folded(tr("Details"), column_of({claim_, details_}));
  body_ = column_of({card_, column_of({headline_, scope_}, 2), notes_, facts_, audit_section_,
                     matrix_section_, truth_section_, details_section_},
                    10);

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(14, 12, 14, 4);
  column->addWidget(row_of({section_heading(tr("Result")), nullptr, time_}));
  column->addWidget(caveat_);
  column->addWidget(body_);
  column->addStretch();
}

QWidget* ResultPanel::make_verdict_card(const Actions& actions) {
  verdict_ = plain_label();
  verdict_->setObjectName("verdict");
  verdict_->setFont(scaled_font(font(), 1.45, true));
  verdict_->setToolTip(tr("Whether to trust the pose, which being optimal does not settle"));
  probability_ = paragraph("probability");
  probability_->setFont(scaled_font(font(), 1.0, true));
  probability_->setToolTip(plain_tooltip(
      tr("From a model that was fitted to real scans. Clear is 90% or more, and No match is under "
         "20%.")));
  measures_ = paragraph("deciding-measures");
  measures_->setFont(scaled_font(font(), 0.92));
  measures_->setToolTip(tr("The measures that raised (▲) or lowered (▼) the probability most"));
  reason_ = paragraph("reason");
  advice_ = paragraph("advice");
  advice_->setFont(scaled_font(font(), 1.0, true));
  proof_ = plain_label();
  proof_->setObjectName("proof");
  proof_->setWordWrap(false);
  proof_->setFont(scaled_font(font(), 0.88));
  proof_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  proof_->setToolTip(tr("What was proved about the correspondences"));
  verdict_->setWordWrap(false);

  auto* card = new QFrame;
  card->setObjectName("verdict-card");
  auto* column = new QVBoxLayout(card);
  column->setContentsMargins(10, 8, 8, 8);
  column->setSpacing(4);
  column->addWidget(row_of({verdict_, nullptr, proof_}));
  column->addWidget(probability_);
  column->addWidget(reason_);
  column->addWidget(measures_);
  column->addWidget(advice_);
  accept_ = row_of({button_for(actions.show_candidates), button_for(actions.accept), nullptr}, 4);
  column->addWidget(accept_);
  column->addWidget(
      row_of({button_for(actions.show_rival), button_for(actions.prove_clear), nullptr}, 4));
  return card;
}

QWidget* ResultPanel::make_matrix(QAction* copy) {
  auto* matrix = new QFrame;
  matrix->setObjectName("matrix");
  matrix->setToolTip(
      plain_tooltip(tr("target = matrix × source, in file coordinates. ICP refines "
                       "the solver's pose on the clouds, outside any proof.")));
  auto* grid = new QGridLayout(matrix);
  grid->setContentsMargins(6, 5, 8, 5);
  grid->setVerticalSpacing(1);
  for (int place = 0; place < 16; ++place) {
    QLabel* entry = entries_[place] = place < 12 ? plain_label() : muted_label();
    entry->setFont(scaled_font(font(), 0.92));
    grid->addWidget(entry, place / 4, place % 4, Qt::AlignRight);
  }
  matrix_title_ = section_heading({});
  return column_of({row_of({matrix_title_, nullptr, button_for(copy)}), matrix}, 4);
}

void ResultPanel::show_words(const ResultWords& words, ResultState standing) {
  const bool current = standing == ResultState::current;
  caveat_->setVisible(standing == ResultState::outdated);
  body_->setEnabled(current);
  show_or_hide(*headline_, words.headline);
  time_->setText(words.time);
  show_or_hide(*scope_, words.scope);

  card_->setVisible(words.verdict || !words.stand_in.isEmpty());
  verdict_->setText(words.verdict ? verdict_title(*words.verdict) : words.stand_in);
  show_or_hide(*probability_, words.probability);
  reason_->setText(words.reason);
  show_or_hide(*measures_, words.deciding_measures.join('\n'));
  show_or_hide(*advice_, words.advice);
  accept_->setVisible(words.verdict.value_or(Verdict::clear) != Verdict::clear);
  show_or_hide(*proof_, words.proof);
  set_style_property(*proof_, "proved", words.proved && current);
  const QString tone = words.verdict && current ? qt_text(name_of(*words.verdict)) : "";
  set_style_property(*card_, "tone", tone);
  set_style_property(*verdict_, "tone", tone);

  show_or_hide(*notes_, words.notes.join("\n\n"));
  facts_->show_facts(words.facts);
  matrix_section_->setVisible(words.pose.has_value());
  matrix_title_->setText(words.pose_title.toUpper());
  show_matrix(words.pose.value_or(Pose()));
  audit_section_->setVisible(!words.audit.empty());
  audit_finding_->setText(words.audit_finding);
  audit_->show_facts(words.audit);
  truth_section_->setVisible(!words.truth.empty());
  truth_->show_facts(words.truth);
  details_section_->setVisible(!words.details.empty());
  show_or_hide(*claim_, words.claim);
  details_->show_facts(words.details);
}

void ResultPanel::show_matrix(const Pose& pose) {
  const Matrix4 matrix = pose.matrix();
  for (int place = 0; place < 15; ++place) {
    entries_[place]->setText(entry_text(matrix(place / 4, place % 4)));
  }
  entries_.back()->setText("1");
}

}  // namespace certalign::widgets
