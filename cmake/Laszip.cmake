# The system's LASzip, or else its source, which tools/fetch-laszip unpacks on Debian 12. A project
# that embeds ours runs that itself, since its build must not reach for the network unasked.
find_path(LASZIP_INCLUDE_DIR laszip/laszip_api.h)
find_library(LASZIP_LIBRARY laszip)
if(LASZIP_INCLUDE_DIR AND LASZIP_LIBRARY)
  add_library(certalign_laszip INTERFACE)
  target_include_directories(certalign_laszip SYSTEM INTERFACE ${LASZIP_INCLUDE_DIR})
  target_link_libraries(certalign_laszip INTERFACE ${LASZIP_LIBRARY})
  return()
endif()

set(CERTALIGN_LASZIP_DIR ${PROJECT_SOURCE_DIR}/build/laszip CACHE PATH "LASzip's source")
if(PROJECT_IS_TOP_LEVEL AND NOT EXISTS ${CERTALIGN_LASZIP_DIR})
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/tools/fetch-laszip ${CERTALIGN_LASZIP_DIR})
endif()
set(folder ${CERTALIGN_LASZIP_DIR}/src)
if(EXISTS ${folder}/laszip.cpp)
  set(CERTALIGN_COMPILES_LASZIP ON)
  file(GLOB sources ${folder}/arithmetic*.cpp ${folder}/las*.cpp)
  list(FILTER sources EXCLUDE REGEX "/las(un)?zipper\\.cpp$")
  add_library(certalign_laszip STATIC ${sources} ${folder}/integercompressor.cpp)
  target_include_directories(certalign_laszip SYSTEM PUBLIC ${CERTALIGN_LASZIP_DIR}/include)
  target_compile_definitions(certalign_laszip PRIVATE
    LASZIPDLL_EXPORTS UNORDERED HAVE_UNORDERED_MAP=1 NDEBUG)
  # It reads numbers through cast pointers, and lets signed sums wrap.
  target_compile_options(certalign_laszip PRIVATE
    -w -fPIC -fno-strict-aliasing -fwrapv -fno-sanitize=undefined)
  set_target_properties(certalign_laszip PROPERTIES CXX_STANDARD 14 EXPORT_COMPILE_COMMANDS OFF)
endif()
