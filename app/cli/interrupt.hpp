#pragma once

#include <csignal>
#include <exception>
#include <stop_token>
#include <thread>

#include "engine/base/errors.hpp"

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

/// Tries each of a command's outputs, whatever becomes of the others.
class Delivery {
 public:
  template <typename Output>
  void attempt(bool is_wanted, const Output& output) {
    try {
      is_wanted ? output() : void();
    } catch (const Error&) {
      failure_ = failure_ ? failure_ : std::current_exception();
    }
  }

  void throw_first_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  DeferredPipeSignal deferred_;
  std::exception_ptr failure_;
};

}  // namespace certalign::cli
