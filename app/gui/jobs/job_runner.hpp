#pragma once

#include <QObject>
#include <QString>
#include <QTimer>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "engine/run/recording/snapshot.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::gui {

/// Carries a job's newest partial result to the GUI thread, which takes it when the runner ticks.
template <typename Value>
class PartialResult {
 public:
  void put(Value value) {
    const std::scoped_lock lock(mutex_);
    value_ = std::move(value);
  }

  /// Empty if nothing has come since the last call.
  std::optional<Value> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(value_, std::nullopt);
  }

 private:
  std::mutex mutex_;
  std::optional<Value> value_;
};

/// Runs numbered jobs, one at a time, on a thread of its own. Call it from the GUI thread only.
/// Nothing that a discarded job reports or returns is ever seen.
class JobRunner : public QObject {
  Q_OBJECT

 public:
  /// Runs on the GUI thread once the task is done.
  using Finish = std::function<void()>;
  /// Runs on the worker, so it captures values and touches nothing else.
  using Task = std::function<Finish(const RunControl&)>;

  struct Job {
    QString title;  ///< "Reading bunny.ply".
    Task task;
    Observer observer;  ///< Optional. Gets every event, on the worker.
  };

  JobRunner();
  ~JobRunner() override;

  /// Discards every earlier job. Both return the job's number.
  int start(Job job);
  /// Waits its turn.
  int enqueue(Job job);
  /// Asks the jobs to end early. What they return is still delivered.
  void stop();
  void discard();

  bool busy() const { return !awaited_.empty(); }
  bool awaits(int job) const;
  /// These three describe the oldest job that has not been delivered.
  QString title() const;
  Snapshot snapshot() const;
  double seconds() const;

 signals:
  void busy_changed();
  /// At frame rate, while busy.
  void ticked();
  void failed(int job, const QString& message);
  /// Stop came before the job had anything to return.
  void cancelled(int job);
  /// Comes last for every job, a discarded one too.
  void ended(int job);

 private:
  struct Entry;

  void serve(const std::stop_token& closing);
  Finish perform(Entry& entry);
  void drop_jobs();
  void tick();
  void announce_busy();

  int last_number_ = 0;
  std::deque<std::shared_ptr<Entry>> awaited_;
  QTimer frame_timer_;  ///< Polls the jobs, so the worker never touches a Qt object.

  std::mutex queue_mutex_;
  std::condition_variable_any queue_filled_;
  std::deque<std::shared_ptr<Entry>> queue_;
  std::jthread worker_;  // Last, so that it is joined while the rest still exists.
};

}  // namespace certalign::gui
