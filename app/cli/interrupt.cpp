#include "app/cli/interrupt.hpp"

#include <pthread.h>

#include <csignal>
#include <cstdlib>

#include "engine/core/stopwatch.hpp"

namespace certalign::cli {

Interrupt::Interrupt() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  waiter_ = std::jthread([this, signals](const std::stop_token& finished) {
    int signal = 0;
    sigwait(&signals, &signal);
    source_.request_stop();
    // timeout(1) signals the program and then its group, which is one request and not two.
    for (const Stopwatch since; !finished.stop_requested();) {
      sigwait(&signals, &signal);
      if (!finished.stop_requested() && since.seconds() > 0.25) {
        std::_Exit(128 + SIGINT);
      }
    }
  });
}

Interrupt::~Interrupt() {
  waiter_.request_stop();
  pthread_kill(waiter_.native_handle(), SIGINT);
}

}  // namespace certalign::cli
