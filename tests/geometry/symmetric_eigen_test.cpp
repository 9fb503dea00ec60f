#include "engine/base/errors.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/geometry/random.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class SymmetricEigenTest : public QObject {
  Q_OBJECT

  /// Fewer outer products than rows, of whole numbers so that nothing is rounded: the least
  /// eigenvalue is exactly zero.
  static Eigen::MatrixXd singular_matrix(Random& random, int size) {
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size, size);
    for (std::size_t left = 1 + random.index(size - 1); left > 0; --left) {
      const double largest = std::pow(10.0, random.uniform(0.0, 6.0));
      std::vector<double> factor(size);
      std::ranges::generate(factor, [&] { return std::round(random.uniform(-largest, largest)); });
      for (int entry = 0; entry < size * size; ++entry) {
        matrix(entry) += factor[entry / size] * factor[entry % size];
      }
    }
    return matrix;
  }

 private slots:
  void the_safe_least_is_just_below_the_exact_one() {
    for (const std::uint64_t seed : seeds(1000)) {
      Random random(seed);
      const Eigen::MatrixXd matrix = singular_matrix(random, std::array{2, 4, 6, 10, 66}[seed % 5]);
      const double least = symmetric_eigen(matrix).safe_least();
      QVERIFY2(least <= 0.0 && least >= -1e-12 * matrix.trace(), at_seed(seed));
    }
  }

  void a_matrix_that_is_not_finite_is_refused() {
    for (const double value : {std::nan(""), HUGE_VAL}) {
      Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(3, 3);
      matrix(1, 1) = value;
      QVERIFY_THROWS_EXCEPTION(NoPoseError, symmetric_eigen(matrix));
    }
  }
};

const bool symmetric_eigen_registered = registered<SymmetricEigenTest>();

}  // namespace certalign::test

#include "symmetric_eigen_test.moc"
