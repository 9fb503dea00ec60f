#pragma once

#include <csignal>
#include <stop_token>
#include <thread>

namespace certalign::cli {

/// Turns Ctrl-C into Stop, and a second one into an exit. There can be only one.
class Interrupt {
 public:
  Interrupt();
  ~Interrupt();

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::jthread waiter_;
};

/// While it lives, a closed pipe makes a write fail. The signal ends the program afterwards.
class DeferredPipeSignal {
 public:
  DeferredPipeSignal() { mask(SIG_BLOCK); }
  DeferredPipeSignal(const DeferredPipeSignal&) = delete;
  DeferredPipeSignal& operator=(const DeferredPipeSignal&) = delete;
  ~DeferredPipeSignal() { mask(SIG_UNBLOCK); }

 private:
  static void mask(int how);
};

}  // namespace certalign::cli
