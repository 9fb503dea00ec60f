# Builds and tests Certalign on any Linux: ./dev uses it where the system is not Debian.
name: certalign
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - c-compiler
  - cxx-compiler
  - ccache
  - cmake
  - ninja
  - pkg-config
  - cairo
  - cli11
  - eigen
  - expat
  - flann
  - fonts-conda-forge
  - glib
  - laszip
  - libboost-headers
  - libgl-devel
  - libhwy
  - nlohmann_json
  - pango
  - pcl
  - pugixml
  - qt6-main
  - tbb-devel
  - vtk-base
  - zlib
  # For the tests.
  - ffmpeg
  - numpy
  - poppler
  - python
