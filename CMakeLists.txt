cmake_minimum_required(VERSION 3.22)
project(hotpack VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Fast coverage testing and TILDE trees for inductive logic programming")

option(HOTPACK_NATIVE "Build the LLVM module that compiles hot branches" ON)
option(HOTPACK_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HOTPACK_PYTHON "Build the Python package, in python/ of the build folder" OFF)
option(HOTPACK_WHEEL "Install everything inside the Python package, as pip wants it" OFF)
option(HOTPACK_FUZZ "Build the fuzzer, which needs Clang" OFF)
option(HOTPACK_WERROR "Treat warnings as errors" OFF)
set(HOTPACK_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # The build type is the enclosing project's to choose, but none should not mean a slow engine.
  add_compile_options(-O2 -DNDEBUG)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The LLVM module is looked for beside the library that loads it.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL)
  # Without the first, it caches nothing that has a precompiled header. The second spares it a run of the preprocessor.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1 ${CCACHE})
endif()

add_compile_options(-Wall -Wextra $<$<BOOL:${HOTPACK_WERROR}>:-Werror>)
# Native code reaches into the machine, whose layout GCC and Clang fix although the standard does not.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-invalid-offsetof>)
# The cache of machine code tells builds apart by this.
add_link_options(LINKER:--build-id)
if(HOTPACK_SANITIZE)
  add_compile_options(-fsanitize=${HOTPACK_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${HOTPACK_SANITIZE})
  # These builds are for finding faults, so they keep the assertions too.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  if(HOTPACK_SANITIZE MATCHES address)
    string(APPEND CMAKE_CXX_FLAGS_RELEASE " -D_GLIBCXX_ASSERTIONS")
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND HOTPACK_NATIVE)
    # This check reads the bytes before a function, and native code may start a mapping.
    add_compile_options(-fno-sanitize=function)
    # Frames on the heap would slow every call.
    if(HOTPACK_SANITIZE MATCHES address)
      add_compile_options(-fsanitize-address-use-after-return=never)
    endif()
  endif()
endif()
if(HOTPACK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
include_directories(${PROJECT_SOURCE_DIR})

# Most of the compiler's time goes to the templates of libraries, so it gets each folder's sources as one file.
# The folders that follow the target are left apart: they have the inner loops, and what is inlined into those
# should not depend on their neighbours. Setting CMAKE_UNITY_BUILD either way overrules all this.
function(compile_by_folder target)
  if(DEFINED CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder)
    if(NOT folder IN_LIST ARGN)
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Reading these takes a third of the time of a usual folder. A target names any that only it needs.
# Abseil's containers are not among them: GCC would forget the pragmas by which they silence false warnings.
function(precompile_libraries target)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <algorithm> <atomic> <charconv> <chrono> <cmath> <condition_variable> <deque>
      <filesystem> <functional> <map> <memory> <mutex> <numeric> <optional> <random> <ranges> <set> <span> <thread>
      <unordered_map> <unordered_set> <variant> <absl/hash/hash.h> <fmt/format.h> ${ARGN})
  endif()
endfunction()

# Optimising a sanitizer's checks doubles the time to compile, which repays only where that sanitizer's tests stay long.
function(leave_unoptimised_under sanitizers target)
  if(HOTPACK_SANITIZE MATCHES ${sanitizers})
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

include(GNUInstallDirs)
find_package(absl REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

add_subdirectory(gc)
add_subdirectory(wam)
add_subdirectory(cfjit)
if(HOTPACK_NATIVE AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_subdirectory(llvmgen)
endif()
add_subdirectory(runtime)
if(HOTPACK_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(HOTPACK_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
  add_subdirectory(docs/examples)
endif()
