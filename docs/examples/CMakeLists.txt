# Builds on its own against an installed hotpack, or against the one at HOTPACK_GIT.
cmake_minimum_required(VERSION 3.22)
project(hotpack_examples C CXX)

if(HOTPACK_GIT)
  include(FetchContent)
  FetchContent_Declare(hotpack GIT_REPOSITORY ${HOTPACK_GIT} GIT_TAG ${HOTPACK_TAG})
  FetchContent_MakeAvailable(hotpack)
elseif(NOT TARGET hotpack::hotpack)
  find_package(hotpack REQUIRED)
endif()

add_executable(example-search search.cpp)
target_link_libraries(example-search PRIVATE hotpack::hotpack)

add_executable(example-count count.c)
target_link_libraries(example-count PRIVATE hotpack::hotpack)
