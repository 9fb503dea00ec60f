# The tests and the benchmarks compare our matching with PCL's.
include(Pcl)
add_library(certalign_pcl INTERFACE IMPORTED)
foreach(part kdtree search features)
  find_library(PCL_${part}_LIBRARY pcl_${part} REQUIRED)
  target_link_libraries(certalign_pcl INTERFACE ${PCL_${part}_LIBRARY} certalign_pcl_common)
endforeach()

# They load our exports with its readers too.
add_library(certalign_pcl_io INTERFACE IMPORTED)
foreach(part io io_ply)
  find_library(PCL_${part}_LIBRARY pcl_${part} REQUIRED)
  target_link_libraries(certalign_pcl_io INTERFACE ${PCL_${part}_LIBRARY} certalign_pcl)
endforeach()
