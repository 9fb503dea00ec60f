#pragma once

#include <exception>

#include "app/cli/interrupt.hpp"
#include "engine/base/errors.hpp"

namespace certalign::cli {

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
