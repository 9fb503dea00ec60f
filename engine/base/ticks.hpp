#pragma once

#include <vector>

namespace certalign {

// The round numbers on the axes and scale bars of the window, the report and the exported plots.

/// The largest of 1, 2 and 5 times a power of ten that does not exceed a positive value.
double round_number_below(double value);

/// Both give round values within the range, at most about `most`.
std::vector<double> linear_ticks(double from, double to, int most, double least_step = 0.0);
std::vector<double> logarithmic_ticks(double from, double to, int most);

}  // namespace certalign
