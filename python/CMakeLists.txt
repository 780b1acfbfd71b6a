# The package is put together in the build folder, where the tests and the wheel find it.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
set(package ${CMAKE_CURRENT_BINARY_DIR}/stopewright)

Python_add_library(stopewright_python MODULE WITH_SOABI module.cpp outcome.cpp)
target_include_directories(stopewright_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(stopewright_python PRIVATE plugin pybind11::headers)
set_target_properties(stopewright_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY $<1:${package}>
                                                    CXX_VISIBILITY_PRESET hidden)
compile_quickly(stopewright_python)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Another module in the same process may have its own copy of a library's templates.
  target_link_options(stopewright_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/stopewright stopewright/*.py stopewright/*.pyi stopewright/py.typed)
foreach(file ${files})
  configure_file(stopewright/${file} ${package}/${file} COPYONLY)
endforeach()
