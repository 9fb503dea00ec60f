#include <certalign/certalign.hpp>
#include <exception>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "Usage: align SOURCE TARGET\n";
    return 2;
  }
  const certalign::Points source = certalign::read_points(argv[1]);
  const certalign::Points target = certalign::read_points(argv[2]);
  const certalign::Result result = certalign::align(source, target);
  std::cout.precision(17);
  std::cout << "# " << result.status << ", " << result.verdict << "\n" << result.transform << "\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
