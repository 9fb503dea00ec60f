#pragma once

#include <QWidget>
#include <array>

#include "widgets/result/result_words.hpp"

class QAction;
class QLabel;

namespace certalign::widgets {

/// The result in words, beside its matrix.
class ResultPanel : public QWidget {
 public:
  /// Each becomes a button.
  struct Actions {
    QAction* copy_matrix;
    QAction* show_rival;
    QAction* prove_clear;
    QAction* show_candidates;
    QAction* show_audited;
    QAction* adopt_audited;
    QAction* end_audit;
    QAction* accept;
  };

  explicit ResultPanel(const Actions& actions);

  /// Words that are not current are greyed.
  enum class ResultState : std::uint8_t { current, outdated, being_replaced };

  void show_words(const ResultWords& words, ResultState standing = ResultState::current);

 private:
  QWidget* make_verdict_card(const Actions& actions);
  QWidget* make_matrix(QAction* copy);
  void show_matrix(const Pose& pose);

  QLabel* caveat_;
  QWidget* body_;
  QLabel* headline_;
  QLabel* time_;
  QLabel* scope_;
  QWidget* card_;
  QLabel* verdict_;
  QLabel* probability_ = nullptr;
  QLabel* reason_;
  QLabel* measures_ = nullptr;
  QLabel* advice_;
  QLabel* proof_;
  QLabel* notes_;
  FactTable* facts_;
  QWidget* matrix_section_;
  QLabel* matrix_title_;
  std::array<QLabel*, 16> entries_{};
  QWidget* audit_section_;
  QLabel* audit_finding_;
  FactTable* audit_;
  QWidget* truth_section_;
  FactTable* truth_;
  QWidget* details_section_;
  QLabel* claim_;
  FactTable* details_;
  QWidget* accept_ = nullptr;
};

}  // namespace certalign::widgets
