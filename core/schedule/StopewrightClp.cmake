# Clp has no CMake package of its own. This gives its libraries as the target Stopewright::Clp.
if(NOT TARGET Stopewright::Clp)
  find_library(CLP_LIBRARY Clp REQUIRED)
  find_library(COINUTILS_LIBRARY CoinUtils REQUIRED)
  add_library(Stopewright::Clp INTERFACE IMPORTED GLOBAL)
  target_link_libraries(Stopewright::Clp INTERFACE ${CLP_LIBRARY} ${COINUTILS_LIBRARY})
endif()
