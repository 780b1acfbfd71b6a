add_layer(core EXCEPT schedule)
compile_together(core foundation "check|published|methods/access" "problem|solve|design|accounts|study" revise "methods/lifts|methods/rooms" methods/slices
                 methods/slices/bound methods/slices/meeting)
target_include_directories(core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(core PUBLIC $<BUILD_INTERFACE:fmt::fmt>
                           PRIVATE fmt::fmt TBB::tbb Threads::Threads $<BUILD_INTERFACE:FastFloat::fast_float>)
target_compile_features(core PUBLIC cxx_std_20)
if(NOT MSVC)
  set_source_files_properties(methods/packing/relaxation.cpp methods/slices/bound/margins.cpp PROPERTIES COMPILE_OPTIONS -O3)
  # Its numbers are all finite, and only then is the greater of two a single instruction.
  set_source_files_properties(methods/packing/kernel.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffinite-math-only;-fno-signed-zeros"
                              SKIP_PRECOMPILE_HEADERS ON)
endif()
if(STOPEWRIGHT_PLAIN_THREADS)
  target_compile_definitions(core PUBLIC $<BUILD_INTERFACE:STOPEWRIGHT_PLAIN_THREADS>)
  set_source_files_properties(foundation/base/threads.cpp PROPERTIES HEADER_FILE_ONLY ON)
  target_sources(core PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/plain_threads.cpp)
endif()
if(MINGW)
  # Windows does not align the stack for wide vectors.
  target_compile_options(core PRIVATE -Wa,-muse-unaligned-vector-move)
endif()

add_subdirectory(schedule)

# The library is this layer, with only include/ for its headers. It may be linked into a host's plug-in.
include(CMakePackageConfigHelpers)
set_target_properties(core PROPERTIES OUTPUT_NAME stopewright EXPORT_NAME Stopewright)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Stopewright)
write_basic_package_version_file(StopewrightConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS core EXPORT Stopewright)
install(DIRECTORY include/stopewright TYPE INCLUDE)
install(EXPORT Stopewright NAMESPACE Stopewright:: FILE StopewrightTargets.cmake DESTINATION ${package})
install(FILES schedule/StopewrightClp.cmake DESTINATION ${package})
install(FILES StopewrightConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/StopewrightConfigVersion.cmake DESTINATION ${package})
