find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(stopewright_tests support/random_problem.cpp support/scratch.cpp support/small_tube.cpp
                                 support/solids.cpp ${sources})
target_include_directories(stopewright_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stopewright_tests PRIVATE plugin nlohmann_json::nlohmann_json GTest::gtest_main)
target_precompile_headers(stopewright_tests PRIVATE ${common_headers} <gtest/gtest.h>)
target_compile_definitions(stopewright_tests PRIVATE STOPEWRIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(NOT MSVC)
  target_compile_options(stopewright_tests PRIVATE -O1) # the tests' own code compiles in half the time
endif()

# Seconds after which a test counts as hung. Sanitizers make the solvers ten to forty times slower.
set(unit_timeout 1200)
set(outside_timeout 2400)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(unit_timeout 7200)
  set(outside_timeout 7200)
endif()
gtest_discover_tests(stopewright_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${unit_timeout})

add_executable(stopewright_kernels EXCLUDE_FROM_ALL bench/kernels.cpp)
target_include_directories(stopewright_kernels PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stopewright_kernels PRIVATE plugin)

# Built elsewhere or only on request, and named here so that the linter knows their flags.
add_library(stopewright_linted OBJECT EXCLUDE_FROM_ALL support/plain_threads.cpp ../samples/library/lens.cpp)
target_link_libraries(stopewright_linted PRIVATE core)

# These drive the built program from outside, and read its files with other people's libraries.
find_program(STOPEWRIGHT_PYTHON python3 HINTS /usr/bin)
file(GLOB scripts CONFIGURE_DEPENDS outside/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME outside.${name} COMMAND ${STOPEWRIGHT_PYTHON} -B ${script})
  set_tests_properties(outside.${name} PROPERTIES TIMEOUT ${outside_timeout} SKIP_RETURN_CODE 77 ENVIRONMENT
                       "STOPEWRIGHT=$<TARGET_FILE:stopewright>;CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endforeach()

if(STOPEWRIGHT_FUZZERS)
  add_subdirectory(fuzz)
endif()
