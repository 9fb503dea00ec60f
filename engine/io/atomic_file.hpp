#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace certalign::io {

/// A file that replaces the earlier one whole, or not at all. Everything throws FileError.
/// A pipe or a device, such as /dev/stdout, is written directly.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);

  /// Replaces the first bytes that were written. It fails for a pipe.
  void rewrite_start(std::string_view bytes);

  /// Without this, nothing changes.
  void commit();

 private:
  void open_temporary();
  void flush();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path destination_;  ///< `path_` with its links followed.
  std::filesystem::path temporary_;    ///< Empty when writing directly, and once committed.
  std::string pending_;
  int descriptor_ = -1;
};

void write_file(const std::filesystem::path& path, std::string_view contents);

/// Throws the FileError that opening an AtomicFile would, and leaves nothing behind.
void check_writable(const std::filesystem::path& path);

/// Whether writing `output` would replace one of `inputs`, under any name or link.
bool would_overwrite(const std::filesystem::path& output,
                     std::span<const std::filesystem::path> inputs);

}  // namespace certalign::io
