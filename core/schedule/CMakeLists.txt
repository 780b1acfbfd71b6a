# The schedulers are a library of their own, so that those who only design stopes need no Clp.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(schedule STATIC ${sources})
compile_together(schedule plan)
target_link_libraries(schedule PUBLIC core)
if(STOPEWRIGHT_WITH_CLP)
  include(StopewrightClp.cmake)
  find_path(CLP_INCLUDE_DIR Clp_C_Interface.h PATH_SUFFIXES coin coin-or REQUIRED)
  set_source_files_properties(plan/master.cpp PROPERTIES COMPILE_DEFINITIONS STOPEWRIGHT_WITH_CLP
                              INCLUDE_DIRECTORIES ${CLP_INCLUDE_DIR})
  target_link_libraries(schedule PRIVATE Stopewright::Clp)
endif()
if(MINGW)
  # Windows does not align the stack for wide vectors.
  target_compile_options(schedule PRIVATE -Wa,-muse-unaligned-vector-move)
endif()

set_target_properties(schedule PROPERTIES OUTPUT_NAME stopewright_schedule EXPORT_NAME Schedule)
install(TARGETS schedule EXPORT StopewrightSchedule)
install(EXPORT StopewrightSchedule NAMESPACE Stopewright:: FILE StopewrightScheduleTargets.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Stopewright)
