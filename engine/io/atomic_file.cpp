#include "engine/io/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {
namespace {

/// Unlike weakly_canonical, this follows a link to a file that does not exist yet.
std::filesystem::path link_target(std::filesystem::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && std::filesystem::is_symlink(path, error); ++hops) {
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
  }
  return path;
}

/// Standard output or error, if the file is already open as one of them.
int standard_stream_of(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open{};
    if (::fstat(stream, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino) {
      return stream;
    }
  }
  return -1;
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path path)
    : path_(std::move(path)), destination_(link_target(path_)) {
  struct stat earlier{};
  const bool exists = ::stat(path_.c_str(), &earlier) == 0;
  if (!exists && (errno != ENOENT || path_.empty())) {
    fail();
  }
  if (const int stream = exists ? standard_stream_of(earlier) : -1; stream >= 0) {
    descriptor_ = ::fcntl(stream, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(earlier.st_mode)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || ::access(path_.c_str(), W_OK) == 0) {
    // Renaming would replace a read-only file too, hence the check above.
    open_temporary();
    if (exists && descriptor_ >= 0) {
      ::fchmod(descriptor_, earlier.st_mode & 0777);
    }
  }
  if (descriptor_ < 0) {
    fail();
  }
}

void AtomicFile::open_temporary() {
  // mkstemp would ignore the umask.
  for (int attempt = 0; descriptor_ < 0 && (attempt == 0 || errno == EEXIST); ++attempt) {
    temporary_ = destination_.parent_path() / (".certalign-" + std::to_string(::getpid()) + "-" +
                                               std::to_string(attempt) + ".part");
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
  if (!temporary_.empty()) {
    ::unlink(temporary_.c_str());
  }
}

void AtomicFile::write(std::string_view bytes) {
  pending_ += bytes;
  if (pending_.size() >= std::size_t{256} << 10) {
    flush();
  }
}

void AtomicFile::flush() {
  for (std::string_view left = pending_; !left.empty();) {
    const ssize_t written = ::write(descriptor_, left.data(), left.size());
    if (written < 0 && errno != EINTR) {
      fail();
    }
    left.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  pending_.clear();
}

void AtomicFile::rewrite_start(std::string_view bytes) {
  flush();
  if (::pwrite(descriptor_, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
    fail();
  }
}

void AtomicFile::commit() {
  flush();
  if (temporary_.empty()) {
    return;
  }
  if (::fsync(descriptor_) != 0 || ::close(std::exchange(descriptor_, -1)) != 0 ||
      ::rename(temporary_.c_str(), destination_.c_str()) != 0) {
    fail();
  }
  temporary_.clear();
}

void AtomicFile::fail() const {
  const std::string cause = errno == ENOENT ? "its folder does not exist" : system_cause();
  throw FileError("Cannot write " + printable(path_.string()) + ": " + cause + ".");
}

void write_file(const std::filesystem::path& path, std::string_view contents) {
  AtomicFile file(path);
  file.write(contents);
  file.commit();
}

void check_writable(const std::filesystem::path& path) {
  // Opening and closing a pipe would tell its reader that nothing more is coming.
  std::error_code error;
  if (!std::filesystem::is_fifo(path, error)) {
    const AtomicFile trial(path);
  }
}

bool would_overwrite(const std::filesystem::path& output,
                     std::span<const std::filesystem::path> inputs) {
  std::error_code error;
  const auto resolved = [&](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(link_target(path), error),
                                             error);
  };
  if (std::filesystem::is_other(output, error)) {
    return false;
  }
  return std::ranges::any_of(inputs, [&](const std::filesystem::path& input) {
    return std::filesystem::equivalent(output, input, error) ||
           (!resolved(input).empty() && resolved(input) == resolved(output));
  });
}

}  // namespace certalign::io
