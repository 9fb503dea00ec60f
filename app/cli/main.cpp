#include <malloc.h>

#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include "app/cli/interrupt.hpp"
#include "app/cli/layout.hpp"
#include "app/cli/parser.hpp"
#include "app/exit_status.hpp"
#include "engine/base/errors.hpp"

namespace {

int complain(int status, const char* message) {
  std::fprintf(stderr, "certalign-cli: %s\n", message);
  return status;
}

/// Each stage frees arrays that the next would otherwise get from the kernel again, page by page.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using namespace certalign;
  // Past a limit on file size, a write then fails like any other and is cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  keep_freed_memory();
  try {
    const std::vector<cli::Command> commands = cli::command_table();
    cli::Request request = cli::parse_request(commands, argc, argv);
    cli::print(request.text);
    if (request.command != nullptr) {
      const cli::Interrupt interrupt;
      request.invocation.words.assign(argv + 1, argv + argc);
      request.invocation.stop = interrupt.token();
      request.command->run(request.invocation);
    }
    return exit_success;
  } catch (const UsageError& error) {
    return complain(exit_usage, error.what());
  } catch (const FileError& error) {
    return complain(exit_bad_file, error.what());
  } catch (const std::bad_alloc&) {
    return complain(exit_no_pose,
                    "There is not enough memory. Try a larger voxel or fewer correspondences.");
  } catch (const std::exception& error) {
    return complain(exit_no_pose, error.what());
  }
}
