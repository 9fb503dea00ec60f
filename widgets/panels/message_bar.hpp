#pragma once

#include <QFrame>
#include <cstdint>
#include <functional>
#include <vector>

class QHBoxLayout;
class QLabel;

namespace certalign {

/// A banner with one message in plain text, so that nothing needs a modal dialog to be heard.
class MessageBar : public QFrame {
  Q_OBJECT

 public:
  enum class Kind : std::uint8_t { note, warning, error };

  /// A button. Pressing it closes the message.
  struct Offer {
    QString text;
    std::function<void()> accepted;
  };

  MessageBar();

  void post(Kind kind, const QString& text, const std::vector<Offer>& offers = {});
  void error(const QString& text) { post(Kind::error, text); }
  void dismiss();

  /// Empty while there is no message.
  QString text() const;
  Kind kind() const { return kind_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  Kind kind_ = Kind::note;
  QLabel* label_;
  QHBoxLayout* buttons_;
};

}  // namespace certalign
