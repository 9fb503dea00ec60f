# The report for people. Cairo and Pango draw it, so it needs neither Qt nor a display.
find_package(PkgConfig REQUIRED)
pkg_check_modules(PANGOCAIRO REQUIRED pangocairo)

certalign_sources(sources)
add_library(certalign_reporting STATIC ${sources})
certalign_target(certalign_reporting)
certalign_precompile(certalign_reporting engine)
# Without its -pthread, which would differ from the precompiled header's flags.
target_include_directories(certalign_reporting SYSTEM PRIVATE ${PANGOCAIRO_INCLUDE_DIRS})
target_link_libraries(certalign_reporting PUBLIC certalign_engine PRIVATE ${PANGOCAIRO_LINK_LIBRARIES})
