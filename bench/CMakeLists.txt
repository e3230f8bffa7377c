find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(hotpack_bench_support STATIC ${sources})
target_compile_definitions(hotpack_bench_support PRIVATE HOTPACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(hotpack_bench_support PUBLIC hotpack_commands hotpack_runtime benchmark::benchmark)

# One executable for each of the paper's tables.
file(GLOB tables CONFIGURE_DEPENDS paper/*.cpp)
foreach(source ${tables})
  get_filename_component(table ${source} NAME_WE)
  add_executable(bench-${table} ${source})
  target_link_libraries(bench-${table} PRIVATE hotpack_bench_support)
  add_dependencies(bench-${table} hotpack)
endforeach()
