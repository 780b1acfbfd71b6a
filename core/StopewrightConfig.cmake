# find_package(Stopewright) gives the target Stopewright::Stopewright. The library is static, so these are linked too.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(TBB)
include(${CMAKE_CURRENT_LIST_DIR}/StopewrightTargets.cmake)
