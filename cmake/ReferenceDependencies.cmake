# The tests and the benchmarks compare our matching with PCL's.
# PCL's own package file loads VTK's, and its targets would link Qt 5 beside our Qt 6.
find_path(PCL_INCLUDE_DIR pcl/point_cloud.h PATH_SUFFIXES pcl-1.13 pcl-1.14 pcl-1.15 REQUIRED)
add_library(certalign_pcl INTERFACE IMPORTED)
target_include_directories(certalign_pcl INTERFACE ${PCL_INCLUDE_DIR})
foreach(part common kdtree search features)
  find_library(PCL_${part}_LIBRARY pcl_${part} REQUIRED)
  target_link_libraries(certalign_pcl INTERFACE ${PCL_${part}_LIBRARY})
endforeach()
