#include "app/cli/interrupt.hpp"

#include <semaphore.h>

#include <csignal>
#include <cstdlib>

#include "engine/base/stopwatch.hpp"

namespace certalign::cli {
namespace {

// A handler can reach only a global, and posting is one of the few things that it may do. Masking
// the signal for sigwait would miss the threads that a BLAS library starts before main().
sem_t interrupts;
volatile std::sig_atomic_t ending_signal = 0;

void wait_for_interrupt() {
  while (sem_wait(&interrupts) != 0) {
  }
}

}  // namespace

Interrupt::Interrupt() {
  sem_init(&interrupts, 0, 0);
  waiter_ = std::jthread([this](const std::stop_token& finished) {
    wait_for_interrupt();
    source_.request_stop();
    // timeout(1) signals the program and then its group, which is one request and not two.
    for (const Stopwatch since; !finished.stop_requested();) {
      wait_for_interrupt();
      if (!finished.stop_requested() && since.seconds() > 0.25) {
        std::_Exit(128 + SIGINT);
      }
    }
  });
  std::signal(SIGINT, [](int) { sem_post(&interrupts); });
  // These unwind too, so that a half-written file is removed, and then end the program.
  for (const int number : {SIGTERM, SIGHUP}) {
    const auto before = std::signal(number, [](int own) {
      ending_signal = own;
      sem_post(&interrupts);
    });
    if (before == SIG_IGN) {
      std::signal(number, SIG_IGN);
    }
  }
}

Interrupt::~Interrupt() {
  waiter_.request_stop();
  sem_post(&interrupts);
  if (ending_signal != 0) {
    std::signal(ending_signal, SIG_DFL);
    std::raise(ending_signal);
  }
}

void DeferredPipeSignal::mask(int how) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(how, &signals, nullptr);
}

}  // namespace certalign::cli
