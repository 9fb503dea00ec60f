#include "engine/surveying/scan.hpp"

#include <algorithm>
#include <filesystem>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/file_kind.hpp"
#include "engine/io/formats/e57/e57_contents.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/text/words.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"
#include "engine/surface/downsampling/suggest_voxel.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::surveying {
namespace {

std::vector<std::string> clouds_in(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::filesystem::path& path = entry->path();
    std::error_code unknown;
    if (!path.filename().string().starts_with('.') &&
        std::ranges::count(io::readable_cloud_extensions(), io::extension_of(path)) > 0 &&
        (entry->is_regular_file(unknown) || !entry->exists(unknown)) &&
        io::kind_of_file(path) != io::FileKind::matrix) {
      paths.push_back(path.string());
    }
  }
  if (error) {
    throw FileError("Cannot list " + io::printable(folder) + ": " + io::as_clause(error.message()) +
                    ".");
  }
  if (paths.empty()) {
    throw FileError("The folder " + io::printable(folder) +
                    " holds no point cloud. The folders within it are not searched.");
  }
  std::ranges::sort(paths, comes_before);
  return paths;
}

/// None unless the file has several.
std::vector<std::string> scan_names_in(const std::string& path, const RunControl& control) {
  std::vector<std::string> names;
  try {
    if (io::extension_of(path) == "ptx") {
      names = io::read_cloud(path, control, {.scan = 1}).original->scans;
    } else if (io::extension_of(path) == "e57") {
      io::reading(path, control, [&](io::InputFile& file) {
        io::E57Pages pages(file);
        for (const io::E57Scan& scan : io::read_e57_contents(pages).scans) {
          names.push_back(scan.name.empty() ? "Scan " + std::to_string(scan.number) : scan.name);
        }
      });
    }
  } catch (const FileError&) {
    return {};  // Reading it will say why.
  }
  return names.size() > 1 ? names : std::vector<std::string>();
}

/// Half are drawn evenly, and show where the scanner stood by how they crowd. The others are one
/// for each small cube, so that far surfaces stay whole.
std::vector<std::uint32_t> sampled_indices(const Cloud& cloud, double voxel,
                                           const RunControl& control) {
  if (cloud.size() <= most_sampled) {
    return sample_indices(cloud.size(), most_sampled);
  }
  const auto grid = surface::VoxelGrid::about(extent_of(cloud.points).centre, 0.4 * voxel);
  const auto cube_of = [&](std::size_t point) {
    return surface::key_at((cloud.points[point] - grid.origin) / grid.voxel);
  };
  std::vector<std::uint32_t> chosen = sample_indices(cloud.size(), most_sampled / 2);
  surface::VoxelSet taken;
  for (const std::uint32_t point : chosen) {
    taken.insert(cube_of(point));
  }
  std::vector<std::uint32_t> others;
  for (std::uint32_t point = 0; point < cloud.size(); ++point) {
    if (point % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    if (taken.insert(cube_of(point))) {
      others.push_back(point);
    }
  }
  for (const std::uint32_t other : sample_indices(others.size(), most_sampled / 2)) {
    chosen.push_back(others[other]);
  }
  return chosen;
}

Scan read_scan(const Input& input, const RunControl& control) {
  Scan scan{.input = input};
  try {
    const std::shared_ptr<const Cloud> whole = read_whole(input, control);
    scan.points = whole->size();
    scan.centroid = centroid(whole->points);
    scan.system = io::system_of(*whole);
    const std::shared_ptr<const Cloud> cloud = surface::with_sampled_faces(whole, control.silent());
    scan.voxel = surface::suggest_voxel(cloud->points, cloud->points);
    const std::vector<std::uint32_t> kept = sampled_indices(*cloud, scan.voxel, control);
    scan.sample =
        std::make_shared<const Cloud>(Cloud{.points = entries_at(cloud->points, kept),
                                            .colours = entries_at(cloud->colours, kept),
                                            .intensities = entries_at(cloud->intensities, kept),
                                            .viewpoint = cloud->viewpoint});
  } catch (const FileError& error) {
    scan.error = error.what();
  } catch (const NoPoseError&) {
    scan.error = io::printable(input.name) + " has no two distinct points, so it has no shape.";
  }
  return scan;
}

}  // namespace

bool comes_before(std::string_view one, std::string_view other) {
  const auto padded = [](std::string_view name) {
    constexpr std::size_t width = 20;
    std::string text;
    while (!name.empty()) {
      const auto digits =
          static_cast<std::size_t>(std::ranges::find_if_not(name, io::is_digit) - name.begin());
      text.append(digits > 0 && digits < width ? width - digits : 0, '0');
      text += name.substr(0, std::max<std::size_t>(digits, 1));
      name.remove_prefix(std::max<std::size_t>(digits, 1));
    }
    return text;
  };
  return std::pair(padded(one), one) < std::pair(padded(other), other);
}

std::vector<Input> inputs_in(std::span<const std::string> paths, const RunControl& control) {
  std::vector<Input> inputs;
  for (const std::string& given : paths) {
    std::error_code unknown;
    for (const std::string& path :
         std::filesystem::is_directory(given, unknown) ? clouds_in(given) : std::vector{given}) {
      const std::string file = std::filesystem::path(path).filename().string();
      const std::vector<std::string> scans = scan_names_in(path, control);
      if (scans.empty()) {
        inputs.push_back({.name = file, .path = path});
      }
      for (std::size_t scan = 0; scan < scans.size(); ++scan) {
        inputs.push_back(
            {.name = file + ": " + scans[scan], .path = path, .options = {.scan = scan + 1}});
      }
    }
  }
  return inputs;
}

std::size_t scan_named(const std::string& word, std::span<const Input> inputs) {
  const std::uint64_t number = io::parse_count(word).value_or(0);
  if (number >= 1 && number <= inputs.size()) {
    return number - 1;
  }
  std::vector<std::size_t> named;
  for (std::size_t at = 0; at < inputs.size(); ++at) {
    std::error_code unknown;
    if (inputs[at].name == word || std::filesystem::equivalent(word, inputs[at].path, unknown)) {
      named.push_back(at);
    }
  }
  if (named.size() != 1) {
    throw UsageError(
        io::excerpt(word) + ", which is " + (named.empty() ? "none" : "more than one") +
        " of the scans. Give a path, or a number from 1 to " + std::to_string(inputs.size()));
  }
  return named.front();
}

std::shared_ptr<const Cloud> read_whole(const Input& input, const RunControl& control) {
  return input.cloud
             ? input.cloud
             : std::make_shared<const Cloud>(io::read_cloud(input.path, control, input.options));
}

std::shared_ptr<const Cloud> read_again(const Scan& scan, const RunControl& control) {
  std::shared_ptr<const Cloud> cloud = read_whole(scan.input, control);
  if (cloud->size() != scan.points || centroid(cloud->points) != scan.centroid) {
    throw FileError(io::printable(scan.input.path) +
                    " has changed since it was read, so its pose no longer holds. Open it again.");
  }
  return cloud;
}

std::vector<Scan> read_scans(std::span<const Input> inputs, const RunControl& control) {
  control.begin_stage("reading");
  std::vector<Scan> scans;
  for (const Input& input : inputs) {
    control.throw_if_cancelled();
    const auto done = static_cast<double>(scans.size());
    const auto all = static_cast<double>(inputs.size());
    scans.push_back(read_scan(input, part_of_stage(control, done / all, (done + 1.0) / all)));
  }
  return scans;
}

}  // namespace certalign::surveying
