#include "engine/verify/measures.hpp"

#include <array>
#include <cmath>

#include "engine/base/text.hpp"

namespace certalign::verify {

std::string Measure::text_for(const Evidence& evidence) const {
  const double measured = evidence.*value;
  if (std::isnan(measured)) {
    return "A scanner's position is not known";
  }
  std::string text(words);
  const double scaled = shown == Shown::percent ? 100.0 * measured : measured;
  const std::string number =
      rounded_text(scaled < 1.0 ? std::round(scaled * 1e3) / 1e3 : scaled, 2);
  return text.replace(text.find("{}"), 2, number + (shown == Shown::percent ? "%" : ""));
}

std::span<const Measure> measures() {
  constexpr auto number = Measure::Shown::number;
  static constexpr std::array all{
      Measure{"lead", &Evidence::lead, "Score: {} times the best rival's", number},
      Measure{"constraint_strength", &Evidence::constraint_strength, "Constraint strength: {}",
              number},
      Measure{"surface_noise", &Evidence::surface_noise, "Surface noise: {} voxels", number},
      Measure{"shared_boundary", &Evidence::shared_boundary, "Shared boundary: {} points", number},
      Measure{"detail_overlap", &Evidence::detail_overlap, "Detail that coincides: {}"},
      Measure{"detail_agreement", &Evidence::detail_agreement, "Agreement of detail: {}"},
      Measure{"detail_constraint", &Evidence::detail_constraint,
              "Detail in the weakest direction: {} points", number},
      Measure{"same_side_near_misses", &Evidence::same_side_near_misses, "Near misses: {}"},
      Measure{"scaled_near_misses", &Evidence::scaled_near_misses,
              "Near misses, for this noise: {}"},
      Measure{"unsighted_near_misses", &Evidence::unsighted_near_misses,
              "Near misses, for this noise: {}"},
      Measure{"opposed_normals", &Evidence::opposed_normals, "Seen from opposite sides: {}"},
      Measure{"scaled_violations", &Evidence::scaled_violations,
              "Free-space violations, for this noise: {}"},
      Measure{"detail_violations", &Evidence::detail_violations, "Detail in free space: {}"},
      Measure{"deep_violations", &Evidence::deep_violations, "Detail deep in free space: {}"}};
  return all;
}

}  // namespace certalign::verify
