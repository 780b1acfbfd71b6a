# Seconds after which a test counts as hung. Sanitizers make the solvers ten to forty times slower.
set(unit_timeout 1200)
set(outside_timeout 2400)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(unit_timeout 7200)
  set(outside_timeout 7200)
endif()

add_subdirectory(outside)
if(CMAKE_CROSSCOMPILING)
  return()
endif()

find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(stopewright_tests support/random_problem.cpp support/scratch.cpp support/small_tube.cpp
                                 support/solids.cpp ${sources})
target_include_directories(stopewright_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stopewright_tests PRIVATE plugin nlohmann_json::nlohmann_json GTest::gtest_main)
target_precompile_headers(stopewright_tests PRIVATE ${common_headers} <gtest/gtest.h>)
target_compile_definitions(stopewright_tests PRIVATE STOPEWRIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
compile_quickly(stopewright_tests)
compile_together(stopewright_tests)
# Each opens a solver's namespace, whose names would hide the library's from the rest.
set_source_files_properties(core/plan_test.cpp core/schedule_test.cpp core/sequence_test.cpp core/slices_bound_test.cpp core/slices_search_test.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

gtest_discover_tests(stopewright_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${unit_timeout})

add_executable(stopewright_kernels EXCLUDE_FROM_ALL bench/kernels.cpp)
target_include_directories(stopewright_kernels PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stopewright_kernels PRIVATE plugin)

# Built elsewhere or only on request, and named here so that the linter knows their flags.
add_library(stopewright_linted OBJECT EXCLUDE_FROM_ALL support/plain_threads.cpp ../samples/library/lens.cpp
                                                       ../samples/library_plan/row.cpp)
target_link_libraries(stopewright_linted PRIVATE core)

if(STOPEWRIGHT_FUZZERS)
  add_subdirectory(fuzz)
endif()
