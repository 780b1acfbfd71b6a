# One libFuzzer program for each parser. `./dev fuzz` builds them with the preset `fuzz`, and runs each.
add_library(fuzz_parsers OBJECT fuzz.cpp)
target_link_libraries(fuzz_parsers PUBLIC plugin)
target_compile_definitions(importers PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

add_custom_target(
  fuzzers
  COMMAND ${STOPEWRIGHT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/seeds.py $<TARGET_FILE:stopewright> seeds
  WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(fuzzers stopewright)
foreach(parser csv dm dmx str dtm dxf obj ply stl gltf shp gpkg wireframe omf xlsx package zip yaml list xml exf json)
  add_executable(fuzz_${parser})
  target_link_libraries(fuzz_${parser} PRIVATE fuzz_parsers)
  target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${parser})
endforeach()
