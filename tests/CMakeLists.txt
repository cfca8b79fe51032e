# One GoogleTest program for each folder named after a layer.
find_package(GTest REQUIRED)

foreach(layer ${REDLINE_LAYERS})
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${layer}_tests ${sources})
  target_include_directories(${layer}_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${layer}_tests PRIVATE redline::${layer} fmt::fmt GTest::gmock GTest::gtest_main)
  target_compile_definitions(${layer}_tests PRIVATE REDLINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Tests spend their time in the library, and compile several times faster unoptimised.
  target_compile_options(${layer}_tests PRIVATE -O0)
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endforeach()

target_link_libraries(study_tests PRIVATE redline::verify)

# The end-to-end tests preload this, to see the order of the program's writes and to make them fail.
add_library(disk_shim MODULE e2e/disk_shim.cpp)
target_link_libraries(disk_shim PRIVATE ${CMAKE_DL_LIBS})
