#pragma once

#include <QTemporaryDir>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

namespace certalign::test {

/// A folder that is removed with this object.
class Scratch {
 public:
  std::filesystem::path folder() const { return folder_.path().toStdString(); }
  std::filesystem::path path(const std::string& name) const { return folder() / name; }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::filesystem::remove(path(name));  // Truncating in place makes some file systems sync.
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }

  std::string read(const std::string& name) const {
    std::ifstream file(path(name), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  std::ptrdiff_t count_files() const {
    return std::distance(std::filesystem::directory_iterator(folder()), {});
  }

 private:
  QTemporaryDir folder_;
};

}  // namespace certalign::test
