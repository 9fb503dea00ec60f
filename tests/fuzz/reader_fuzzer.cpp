#include <cstdint>
#include <cstdlib>
#include <string>

#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/writers/writers.hpp"
#include "tests/samples/survey_samples.hpp"

/// "pairs", "matrix" or a cloud's extension. Each fuzzer is linked with its own.
const char* fuzzed_parser();

namespace {

using namespace certalign;

void require(bool holds) {
  if (!holds) {
    std::abort();
  }
}

/// Whatever was read can be written, in its own format and in the others.
void write_everywhere(const Cloud& cloud, const std::string& extension) {
  for (const auto write : {io::write_ply, io::write_pcd, io::write_las, io::write_npy,
                           io::write_obj, io::write_table}) {
    const std::filesystem::path name = "output." + (extension == "laz" ? "las" : extension);
    io::AtomicFile nowhere("/dev/null");
    const Pose pose{.translation = {1.0, 2.0, 3.0}};
    const io::WriteOptions options;
    const RunControl control;
    io::CloudExport job{name, cloud, pose, options, control, nowhere};
    try {
      write(job);
    } catch (const FileError& error) {
      // The one honest refusal: a withheld point at infinity has no place in LAS.
      require(std::string_view(error.what()).ends_with("too large for LAS."));
    }
  }
}

void check(const Cloud& cloud) {
  require(cloud.size() > 0);
  for (const std::size_t size :
       {cloud.colours.size(), cloud.intensities.size(), cloud.normals.size()}) {
    require(size == 0 || size == cloud.size());
  }
  for (const Vector3& point : cloud.points) {
    require(point.allFinite());
  }
  for (const Triangle& triangle : cloud.triangles) {
    require(triangle[0] < cloud.size() && triangle[1] < cloud.size() && triangle[2] < cloud.size());
  }
}

void check(const Correspondences& pairs) {
  require(pairs.source.size() == pairs.target.size());
  require(pairs.primitives.size() == pairs.directions.size());
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    require(pairs.source[pair].allFinite() && pairs.target[pair].allFinite());
    require(pairs.primitive(pair) == Primitive::point || pairs.directions.at(pair).isUnitary(1e-9));
  }
}

}  // namespace

// Any bytes give a sound result or a FileError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string parser = fuzzed_parser();
  std::string bytes(data, data + size);
  // Otherwise nearly every input would end at its first page.
  if (parser == "e57") {
    test::mend_e57_sums(bytes);
  }
  io::InputFile file = io::InputFile::of_bytes("input." + parser, bytes);
  try {
    if (parser == "pairs") {
      check(io::pairs_in(file, {}));
    } else if (parser == "matrix") {
      require(io::matrix_in(file).allFinite());
    } else {
      const Cloud cloud = io::format_of(file).read(file, {});
      check(cloud);
      write_everywhere(cloud, parser);
    }
  } catch (const FileError& error) {
    require(std::string_view(error.what()).starts_with("Cannot read input."));
  }
  return 0;
}
