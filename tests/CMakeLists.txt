find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(SQLite3 REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
add_executable(hotpack-tests ${sources})
compile_by_folder(hotpack-tests)
precompile_libraries(hotpack-tests <gmock/gmock.h>)
target_link_libraries(hotpack-tests PRIVATE hotpack_commands hotpack_runtime GTest::gmock GTest::gtest_main rapidcheck SQLite::SQLite3)
# For exhaustion_test.cpp and failed_allocation_test.cpp, which make them fail.
target_link_options(hotpack-tests PRIVATE LINKER:--wrap=mmap,--wrap=mprotect,--wrap=_Znwm,--wrap=_Znam)
target_compile_definitions(hotpack-tests PRIVATE HOTPACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           HOTPACK_TEST_CACHE="${PROJECT_BINARY_DIR}/test-cache" HOTPACK_PROGRAM="$<TARGET_FILE:hotpack>"
                           HOTPACK_SANITIZERS="${HOTPACK_SANITIZE}")
# The code under test is optimised; optimising the assertions around it only slows the build.
target_compile_options(hotpack-tests PRIVATE -O0)
add_dependencies(hotpack-tests hotpack)
gtest_discover_tests(hotpack-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)

if(HOTPACK_PYTHON)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  file(GLOB modules CONFIGURE_DEPENDS */test_*.py)
  function(add_python_test name module path)
    add_test(NAME Python.${name} COMMAND Python3::Interpreter -B -m pytest --quiet -p no:cacheprovider ${module} ${ARGN})
    set_tests_properties(Python.${name} PROPERTIES TIMEOUT 300
                         ENVIRONMENT "PYTHONPATH=${path};HOTPACK_BUILD=${PROJECT_BINARY_DIR};HOTPACK_CACHE=${PROJECT_BINARY_DIR}/test-cache")
  endfunction()
  # .ci/install puts pyarrow, polars, DuckDB and a new pandas in build/packages. Frames are tested without them too.
  set(need_packages test_graphs test_parquet test_random_databases test_sql)
  foreach(module ${modules})
    get_filename_component(name ${module} NAME_WE)
    if(NOT name IN_LIST need_packages)
      add_python_test(${name} ${module} ${PROJECT_BINARY_DIR}/python)
    endif()
    if(name IN_LIST need_packages OR name STREQUAL test_frames)
      add_python_test(${name}.packages ${module} ${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/build/packages --no-skips)
    endif()
  endforeach()
  add_dependencies(hotpack-tests hotpack_python)
endif()
