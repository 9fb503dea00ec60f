#include "engine/solvers/sdp/symmetric_eigen.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "engine/core/errors.hpp"

// CSDP brings LAPACK anyway, and Eigen's solver for any size is slow to compile.
extern "C" void dsyev_(const char* job, const char* triangle, const int* size, double* matrix,
                       const int* stride, double* values, double* work, const int* work_size,
                       int* failure, std::size_t job_length, std::size_t triangle_length);

namespace certalign {

double SymmetricEigen::safe_least() const {
  // The QR algorithm is backward stable, with an error of a few roundings of the norm per row.
  const double norm = std::max(std::abs(values[0]), std::abs(values[values.size() - 1]));
  return values[0] -
         8.0 * static_cast<double>(values.size()) * std::numeric_limits<double>::epsilon() * norm;
}

SymmetricEigen symmetric_eigen(Eigen::MatrixXd matrix) {
  const int size = static_cast<int>(matrix.rows());
  const int work_size = 8 * size;
  Eigen::VectorXd values(size);
  std::vector<double> work(work_size);
  int failure = 1;
  // LAPACK ends the process when it meets NaN.
  if (matrix.allFinite()) {
    dsyev_("V", "U", &size, matrix.data(), &size, values.data(), work.data(), &work_size, &failure,
           1, 1);
  }
  if (failure != 0) {
    throw NoPoseError("The numbers in this problem are too extreme to solve with.");
  }
  return {.values = std::move(values), .vectors = std::move(matrix)};
}

std::vector<double> relative_spectrum(const SymmetricEigen& eigen) {
  std::vector<double> spectrum(eigen.values.begin(), eigen.values.end());
  const double largest = spectrum.back();
  for (double& value : spectrum) {
    value = largest > 0.0 ? value / largest : 0.0;
  }
  return spectrum;
}

}  // namespace certalign
