# find_package(Stopewright) gives the target Stopewright::Stopewright. The library is static, so these are linked too.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(TBB)
include(${CMAKE_CURRENT_LIST_DIR}/StopewrightTargets.cmake)

# find_package(Stopewright COMPONENTS Schedule) also gives Stopewright::Schedule, and only that looks for Clp.
if(Schedule IN_LIST Stopewright_FIND_COMPONENTS)
  include(${CMAKE_CURRENT_LIST_DIR}/StopewrightScheduleTargets.cmake)
  get_target_property(stopewright_schedule_links Stopewright::Schedule INTERFACE_LINK_LIBRARIES)
  if(stopewright_schedule_links MATCHES Stopewright::Clp)
    include(${CMAKE_CURRENT_LIST_DIR}/StopewrightClp.cmake)
  endif()
  set(Stopewright_Schedule_FOUND TRUE)
endif()
