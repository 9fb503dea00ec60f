#include <array>
#include <cmath>
#include <functional>
#include <unordered_map>

#include "engine/io/cloud_builder.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/formats/scalar.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"

namespace certalign {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_facet_bytes = 50;

/// STL repeats a vertex in each of its facets. This keeps each once.
class StlMesh {
 public:
  using Corner = std::array<double, 3>;

  explicit StlMesh(const InputFile& file) : builder_(file, {.position = FieldTriple{0, 1, 2}}) {}

  void add_corner(const Corner& corner) {
    const auto index = static_cast<double>(builder_.points().size());
    // NaN equals nothing, so each one would lengthen the same chain of the table.
    const bool finite = std::isfinite(corner[0] + corner[1] + corner[2]);
    face_.push_back(finite ? indices_.try_emplace(corner, index).first->second : index);
    if (face_.back() == index) {
      builder_.add([&](std::size_t axis) { return corner[axis]; });
    }
  }

  void end_face() {
    builder_.add_face(face_);
    face_.clear();
  }

  Cloud finish() { return builder_.finish(); }

 private:
  struct Hash {
    std::size_t operator()(const Corner& corner) const noexcept {
      const std::hash<double> hash;
      return (hash(corner[0]) * 31 + hash(corner[1])) * 31 + hash(corner[2]);
    }
  };

  CloudBuilder builder_;
  std::unordered_map<Corner, double, Hash> indices_;
  std::vector<double> face_;
};

void read_stl_binary(InputFile& file, StlMesh& mesh) {
  const auto facets = load<std::uint32_t>(file.take(stl_header_bytes) + 80);
  file.check_claim(facets, stl_facet_bytes, "triangles");
  if (file.remaining() / stl_facet_bytes > facets) {
    file.fail("it holds more than the triangles that its header declares, so it may not be STL");
  }
  for (std::uint32_t facet = 0; facet < facets; ++facet) {
    const char* record = file.take(stl_facet_bytes);
    for (const char* at : {record + 12, record + 24, record + 36}) {
      mesh.add_corner({load<float>(at), load<float>(at + 4), load<float>(at + 8)});
    }
    mesh.end_face();
  }
}

void read_stl_text(InputFile& file, StlMesh& mesh) {
  LineReader lines(file);
  bool begun = false;
  bool ended = false;
  while (std::optional<std::string_view> words = lines.next()) {
    const std::string keyword = lower_case(take_word(*words));
    if (!begun && !keyword.starts_with("solid")) {
      file.fail("it does not begin with 'solid', so it is not an STL file");
    }
    begun = true;
    ended = keyword.starts_with("endsolid") || (keyword == "end" && !words->empty());
    if (keyword == "vertex") {
      mesh.add_corner(
          {lines.take_number(*words), lines.take_number(*words), lines.take_number(*words)});
    } else if (keyword == "endloop" || keyword == "endfacet") {
      mesh.end_face();
    } else if (!ended && !keyword.starts_with("solid") &&
               !is_one_of(keyword, {"facet", "outer", "color"})) {
      lines.fail(excerpt(keyword) + " does not belong in an STL file. Is it cut off?");
    }
  }
  if (!ended) {
    file.fail("it is cut off: there is no 'endsolid' line");
  }
}

}  // namespace

Cloud read_stl(InputFile& file, const ReadOptions& /*options*/) {
  StlMesh mesh(file);
  // A binary file's header may begin with "solid" too, but its count is never text.
  looks_like_text(file.peek(1024)) ? read_stl_text(file, mesh) : read_stl_binary(file, mesh);
  return mesh.finish();
}

}  // namespace certalign
