#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <new>
#include <string>
#include <string_view>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/io/read_options.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::io {

/// The bytes of a file, a window at a time. Moving the window reports progress and obeys Stop,
/// so no reader has to. A view or a pointer lasts until the next call.
class InputFile {
 public:
  /// Throws FileError unless this is a readable file or pipe.
  explicit InputFile(const std::filesystem::path& path, RunControl control = {});
  static InputFile of_bytes(std::string name, std::string bytes);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  const std::string& name() const { return name_; }
  std::uint64_t size() const { return size_; }
  std::uint64_t position() const { return window_start_ + cursor_; }
  std::uint64_t remaining() const { return size_ - position(); }

  /// At least the next `count` bytes, or all that are left.
  std::string_view peek(std::size_t count) {
    if (window_.size() - cursor_ < count) {
      move_window(count);
    }
    return {window_.data() + cursor_, window_.size() - cursor_};
  }

  // These fail where the file is cut off.
  const char* take(std::size_t count) {
    const std::string_view bytes = peek(count);
    if (bytes.size() < count) {
      fail_cut_off();
    }
    cursor_ += count;
    return bytes.data();
  }
  std::string take_block(std::uint64_t count);
  void skip(std::uint64_t count);
  void seek(std::uint64_t place);
  /// Leaves the file at `to`.
  std::string take_between(std::uint64_t from, std::uint64_t to) {
    seek(from);
    return take_block(to - from);
  }

  /// Fails unless what is left can hold `count` things of at least `bytes_each`.
  void check_claim(std::uint64_t count, std::uint64_t bytes_each, std::string_view things) const;

  const RunControl& control() const { return control_; }
  void throw_if_cancelled() const { control_.throw_if_cancelled(); }

  /// "Cannot read NAME, PLACE: CAUSE."
  std::string complaint(std::string_view cause, std::string_view place = {}) const;
  [[noreturn]] void fail(std::string_view cause, std::string_view place = {}) const;

 private:
  struct Descriptor {
    int number = -1;
    ~Descriptor();
  };

  InputFile(std::string name, std::string bytes, std::nullptr_t);
  void drain_pipe();
  void move_window(std::size_t count);
  [[noreturn]] void fail_cut_off() const;

  std::string name_;
  RunControl control_;
  Descriptor descriptor_;
  std::string window_;
  std::uint64_t window_start_ = 0;
  std::size_t cursor_ = 0;
  std::uint64_t size_ = 0;
  double reported_ = 0.0;
};

/// Opens a file for `read`, and turns running out of memory into an error that names it.
template <typename Read>
auto reading(const std::filesystem::path& path, const RunControl& control, Read read) {
  control.begin_stage("reading");
  control.throw_if_cancelled();
  InputFile file(path, control);
  try {
    return read(file);
  } catch (const std::bad_alloc&) {
    file.fail("there is not enough memory to hold it. Thin or crop it first");
  }
}

// What `read_pairs` and `read_written_matrix` do with an open file.
Correspondences pairs_in(InputFile& file, const ReadOptions& options);
Matrix4 matrix_in(InputFile& file);

}  // namespace certalign::io
