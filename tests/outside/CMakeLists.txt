# These drive the built program from outside, and read its files with other people's libraries.
find_program(STOPEWRIGHT_PYTHON python3 HINTS /usr/bin)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
set(program $<TARGET_FILE:stopewright>)

if(CMAKE_CROSSCOMPILING)
  set(bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  set(program ${bin}/stopewright)
  file(MAKE_DIRECTORY ${bin})
  foreach(link stopewright under-wine)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/packaging/windows/under-wine ${bin}/${link} SYMBOLIC)
  endforeach()
  # Wine's services would hold the output of whichever test started them, so they are started first, and kept.
  set(server "mkdir -p wine && WINEPREFIX=$PWD/wine wineserver")
  add_test(NAME wine.start WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
           COMMAND sh -c "exec >/dev/null 2>&1 && (${server} -p || true) && bin/under-wine wineboot")
  add_test(NAME wine.stop WORKING_DIRECTORY ${PROJECT_BINARY_DIR} COMMAND sh -c "${server} -k")
  set_tests_properties(wine.start PROPERTIES FIXTURES_SETUP wine)
  set_tests_properties(wine.stop PROPERTIES FIXTURES_CLEANUP wine)
else()
  list(FILTER scripts EXCLUDE REGEX "/test_windows\\.py$")
endif()

foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME outside.${name} COMMAND ${STOPEWRIGHT_PYTHON} -B ${script})
  set_tests_properties(outside.${name} PROPERTIES TIMEOUT ${outside_timeout} SKIP_RETURN_CODE 77 FIXTURES_REQUIRED wine
                       COST 10 # so that the short unit tests come last, and no core idles
                       ENVIRONMENT "STOPEWRIGHT=${program};CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endforeach()
