#pragma once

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

}  // namespace certalign::cli
