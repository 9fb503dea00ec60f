#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_builder.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/formats/e57/e57_contents.hpp"
#include "engine/io/formats/e57/e57_records.hpp"
#include "engine/io/formats/e57/e57_writer.hpp"
#include "engine/io/formats/readers.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/records/record_keeper.hpp"
#include "engine/io/records/scalar.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {
namespace {

/// The name that a field has in the cloud, or none for one that goes into the coordinates.
std::string e57_title(const E57Field& field) {
  const std::string& name = field.name;
  if (field.type == E57Field::Type::text || name.starts_with("cartesian") ||
      name.starts_with("spherical")) {
    return {};
  }
  if (name.starts_with(e57_own_prefix)) {
    return name.substr(e57_own_prefix.size());
  }
  return is_one_of(name, {"colorRed", "colorGreen", "colorBlue"}) ? lower_case(name.substr(5))
                                                                  : name;
}

/// The smallest type that holds every value of the field.
Scalar e57_scalar(const E57Field& field, const E57Scan& scan) {
  if (field.name.starts_with("color") && field.name != e57_title(field)) {
    return {'u', std::ranges::count(scan.colour_ranges, E57Scan::byte_range) == 3 ? 1U : 2U};
  }
  if (field.type == E57Field::Type::real) {
    return {'f', field.bits / 8};
  }
  if (field.scale != 1.0 || field.offset != 0.0) {
    return field.bits <= 16 && field.offset == 0.0 ? float_scalar : double_scalar;
  }
  if (field.minimum >= 0 && field.maximum <= 65535) {
    return {'u', field.maximum <= 255 ? 1U : 2U};
  }
  using Limits = std::numeric_limits<std::int32_t>;
  return field.minimum >= Limits::min() && field.maximum <= Limits::max() ? Scalar{'i', 4}
                                                                          : double_scalar;
}

/// Empty unless the scans state different ones.
std::optional<E57Scan::Range> widest_intensity_range(std::span<const E57Scan> scans) {
  std::set<E57Scan::Range> ranges;
  for (const E57Scan& scan : scans) {
    if (scan.intensity_range) {
      ranges.insert(*scan.intensity_range);
    }
  }
  if (ranges.size() < 2) {
    return std::nullopt;
  }
  return std::ranges::max(ranges, {},
                          [](const E57Scan::Range& range) { return range[1] - range[0]; });
}

/// The coordinates, and then every field that any of the scans has.
RecordLayout e57_layout(std::span<const E57Scan> scans, const InputFile& file) {
  std::vector<RecordLayout::Field> fields{
      {"x", double_scalar}, {"y", double_scalar}, {"z", double_scalar}};
  const bool rescales = widest_intensity_range(scans).has_value();
  for (const E57Scan& scan : scans) {
    for (const E57Field& field : scan.fields) {
      const std::string title = e57_title(field);
      if (title.empty()) {
        continue;
      }
      const Scalar scalar =
          title == "intensity" && rescales ? double_scalar : e57_scalar(field, scan);
      const auto known = std::ranges::find(fields, title, &RecordLayout::Field::title);
      if (known == fields.end()) {
        fields.push_back({title, scalar});
      } else if (known->scalar != scalar) {
        const bool are_unsigned = known->scalar.kind == 'u' && scalar.kind == 'u';
        known->scalar = are_unsigned ? Scalar{'u', 2} : double_scalar;
      }
    }
    if (fields.size() > 3 + limits::e57_fields) {
      file.fail("its scans have more than the limit of " + counted(limits::e57_fields, "field"));
    }
  }
  if (scans.size() > 1) {
    fields.push_back({"scan", {'u', 2}});
  }
  RecordLayout layout;
  for (const RecordLayout::Field& field : fields) {
    layout.append(field);
  }
  return layout;
}

/// Turns one scan's records into the cloud's.
class E57ScanReader {
 public:
  E57ScanReader(const E57Scan& scan, const InputFile& file, CloudBuilder& builder,
                const std::optional<E57Scan::Range>& common_intensity)
      : scan_(scan),
        builder_(builder),
        original_(builder.original()),
        common_intensity_(common_intensity == scan.intensity_range ? std::nullopt
                                                                   : common_intensity) {
    const auto cartesian = three_called({"cartesianX", "cartesianY", "cartesianZ"});
    const auto spherical =
        three_called({"sphericalRange", "sphericalAzimuth", "sphericalElevation"});
    if (!cartesian && !spherical) {
      file.fail("its points have neither Cartesian nor spherical coordinates",
                "scan " + count_text(scan.number));
    }
    is_spherical_ = !cartesian;
    coordinates_ = cartesian ? *cartesian : *spherical;
    invalid_ = called(cartesian ? "cartesianInvalidState" : "sphericalInvalidState");
    const std::vector<RecordLayout::Field>& kept = original_.layout.fields;
    for (const E57Field& field : scan.fields) {
      const auto found = std::ranges::find(kept, e57_title(field), &RecordLayout::Field::title);
      places_.push_back(static_cast<std::size_t>(found - kept.begin()));
    }
    if (const E57Field& x = scan.fields[coordinates_[0]]; x.type == E57Field::Type::integer) {
      original_.step = std::min(std::abs(x.scale), original_.step > 0.0 ? original_.step : 1e30);
    }
  }

  void read(E57Records& records, bool is_one_of_several) {
    const RecordLayout& layout = original_.layout;
    RecordKeeper keeper(original_);
    std::string record(layout.bytes, '\0');
    std::vector<std::size_t> zeros;
    // The last place takes what is not kept.
    std::vector<double> values(layout.fields.size() + 1);
    for (std::uint64_t point = 0; point < scan_.count; ++point) {
      const std::span<const double> read = records.next();
      std::ranges::fill(values, 0.0);
      for (std::size_t field = 0; field < read.size(); ++field) {
        values[places_[field]] = read[field];
      }
      if (is_one_of_several) {
        values[layout.fields.size() - 1] = static_cast<double>(scan_.number);
      }
      const Vector3 local = position_in(read);
      const bool is_mark = (invalid_ && read[*invalid_] != 0.0) || is_scanners_place(local);
      place(is_mark ? Vector3::Constant(std::numeric_limits<double>::quiet_NaN()) : local, values);
      for (std::size_t field = 3; field < layout.fields.size(); ++field) {
        layout.fields[field].write(&record[layout.fields[field].offset], values[field]);
      }
      builder_.add([&](std::size_t field) { return values[field]; });
      keeper.keep_bytes(record);
      if (is_mark) {
        builder_.leave_out_last(Absence::no_return);
      } else if (!invalid_ && scan_.pose && local.isZero(0.0)) {
        zeros.push_back(builder_.points().size() - 1);
      }
    }
    // The pose disguises them from the builder's own test. One or two may be real.
    for (const std::size_t zero : zeros.size() >= 3 ? zeros : std::span<const std::size_t>()) {
      builder_.leave_out(zero, Absence::no_return);
    }
  }

 private:
  std::optional<std::size_t> called(std::string_view name) const {
    const auto found = std::ranges::find(scan_.fields, name, &E57Field::name);
    return found == scan_.fields.end() || found->type == E57Field::Type::text
               ? std::nullopt
               : std::optional<std::size_t>(found - scan_.fields.begin());
  }

  std::optional<FieldTriple> three_called(const std::array<std::string_view, 3>& names) const {
    const std::array places{called(names[0]), called(names[1]), called(names[2])};
    return places[0] && places[1] && places[2]
               ? std::optional(FieldTriple{*places[0], *places[1], *places[2]})
               : std::nullopt;
  }

  Vector3 position_in(std::span<const double> read) const {
    const auto& [first, second, third] =
        std::array{read[coordinates_[0]], read[coordinates_[1]], read[coordinates_[2]]};
    if (!is_spherical_) {
      return {first, second, third};
    }
    return first * Vector3(std::cos(third) * std::cos(second), std::cos(third) * std::sin(second),
                           std::sin(third));
  }

  /// A grid without a field for invalid returns has zeros for them.
  bool is_scanners_place(const Vector3& local) const {
    return !invalid_ && local.isZero(0.0) && called("rowIndex");
  }

  /// Applies the scan's pose, and brings its colour to the cloud's range.
  void place(const Vector3& local, std::vector<double>& values) const {
    Eigen::Map<Vector3>(values.data()) = scan_.pose ? (*scan_.pose)(local) : local;
    const PointFields& roles = original_.roles;
    if (roles.normal && scan_.pose) {
      const auto [x, y, z] = *roles.normal;
      const Vector3 turned = scan_.pose->rotation * Vector3(values[x], values[y], values[z]);
      values[x] = turned.x();
      values[y] = turned.y();
      values[z] = turned.z();
    }
    if (roles.colour) {
      for (std::size_t at = 0; at < 3; ++at) {
        const auto [least, most] = scan_.colour_ranges.at(at);
        const std::size_t channel = roles.colour->at(at);
        values[channel] = std::round(
            roles.full_colour * std::clamp((values[channel] - least) / (most - least), 0.0, 1.0));
      }
    }
    if (roles.intensity && common_intensity_ && scan_.intensity_range) {
      const auto [least, most] = *scan_.intensity_range;
      double& value = values[*roles.intensity];
      value = std::lerp(common_intensity_->front(), common_intensity_->back(),
                        (value - least) / (most - least));
    }
  }

  const E57Scan& scan_;
  CloudBuilder& builder_;
  Original& original_;
  std::optional<E57Scan::Range> common_intensity_;  ///< Only if it is not this scan's own.
  FieldTriple coordinates_{};
  bool is_spherical_ = false;
  std::optional<std::size_t> invalid_;
  std::vector<std::size_t> places_;  ///< Of the scan's fields, in the cloud's layout.
};

void describe_e57(const E57Contents& contents, std::span<const E57Scan> taken, Original& original) {
  original.system.wkt = contents.coordinate_system;
  for (const E57Scan& scan : contents.scans) {
    if (contents.scans.size() > 1) {
      original.scans.push_back(scan.name.empty() ? "Scan " + std::to_string(scan.number)
                                                 : scan.name);
    }
  }
  if (contents.has_pictures) {
    original.parts.emplace_back("the pictures");
  }
  if (taken.size() > 1) {
    original.parts.emplace_back("the scans' names and poses");
  }
  if (std::ranges::any_of(taken, [](const E57Scan& scan) {
        return std::ranges::count(scan.fields, E57Field::Type::text, &E57Field::type) > 0;
      })) {
    original.parts.emplace_back("the fields of text");
  }
}

}  // namespace

Cloud read_e57(InputFile& file, const ReadOptions& options) {
  E57Pages pages(file);
  const E57Contents contents = read_e57_contents(pages);
  check_chosen_scan(file, options, contents.scans.size());
  const std::span<const E57Scan> taken =
      options.scan == 0 ? contents.scans : std::span(contents.scans).subspan(options.scan - 1, 1);
  std::uint64_t count = 0;
  std::uint64_t bytes = 0;
  for (const E57Scan& scan : taken) {
    bytes += E57Records(pages, scan).section_bytes();
    count += scan.count;
    // Scans that shared their data could make a small file yield points without end.
    if (bytes > file.size()) {
      file.fail("its binary section overlaps another scan's", "scan " + count_text(scan.number));
    }
  }
  const RecordLayout layout = e57_layout(taken, file);
  PointFields fields = layout.named_fields();
  if (fields.colour) {
    fields.full_colour = layout.fields[fields.colour->front()].scalar.size == 1 ? 255.0 : 65535.0;
  }
  CloudBuilder builder(file, fields, layout);
  builder.expect(count);
  const std::optional<E57Scan::Range> common_intensity = widest_intensity_range(taken);
  if (common_intensity && fields.intensity) {
    builder.original().notes.push_back(
        "Its scans' intensities have different limits, and were brought to " +
        rounded_text(common_intensity->front(), 6) + " to " +
        rounded_text(common_intensity->back(), 6) + ".");
  }
  for (const E57Scan& scan : taken) {
    if (scan.count > 0) {
      E57Records records(pages, scan);
      E57ScanReader(scan, file, builder, common_intensity).read(records, taken.size() > 1);
    }
  }
  describe_e57(contents, taken, builder.original());
  Cloud cloud = builder.finish();
  if (taken.size() == 1 && taken.front().pose) {
    cloud.viewpoint = taken.front().pose->translation;
  }
  return cloud;
}

}  // namespace certalign::io
