#include "engine/pipeline/inquiry.hpp"

#include <sstream>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::pipeline {
namespace {

/// Empty if any is no number.
std::vector<double> numbers_between_commas(const std::string& text) {
  std::vector<double> numbers;
  std::istringstream parts(text + ",");
  for (std::string part; std::getline(parts, part, ',');) {
    const std::optional<double> number = parse_number(part);
    if (!number) {
      return {};
    }
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace

ToleranceBand tolerance_from(const std::string& text, const std::string& option) {
  const std::vector<double> numbers = numbers_between_commas(text);
  if (numbers.size() == 1 && numbers[0] > 0.0) {
    return ToleranceBand::of(numbers[0]);
  }
  if (numbers.size() == 2 && numbers[0] < numbers[1]) {
    return {numbers[0], numbers[1]};
  }
  throw UsageError(option + " takes a length above 0, or a lower and a higher limit such as " +
                   "-0.1,0.3, not " + io::excerpt(text) + ".");
}

Vector3 direction_from(const std::string& text, const std::string& option) {
  const std::vector<double> numbers = numbers_between_commas(text);
  if (numbers.size() != 3 || Vector3(numbers.data()).isZero(0.0)) {
    throw UsageError(option + " takes a direction such as 0,0,1, not " + io::excerpt(text) + ".");
  }
  return Vector3(numbers.data()).stableNormalized();
}

}  // namespace certalign::pipeline
