find_package(Boost CONFIG REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
find_path(SERD_FOLDER serd/serd.h PATH_SUFFIXES serd-0 REQUIRED)
find_library(SERD_LIBRARY serd-0 REQUIRED)
find_path(TOML_FOLDER toml++/toml.h REQUIRED)

# The public headers alone.
add_library(hotpack_headers INTERFACE)
target_include_directories(hotpack_headers INTERFACE include)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.cpp subsume/*.cpp read/*.cpp cover/*.cpp learn/*.cpp api/*.cpp c/*.cpp)
list(FILTER sources EXCLUDE REGEX read/parquet/)
add_library(hotpack_runtime STATIC ${sources})
compile_by_folder(hotpack_runtime cover/joins)
precompile_libraries(hotpack_runtime)
leave_unoptimised_under(thread hotpack_runtime)
target_link_libraries(hotpack_runtime PUBLIC hotpack_headers hotpack_cfjit
                      PRIVATE Boost::headers nlohmann_json::nlohmann_json SQLite::SQLite3 ${SERD_LIBRARY})
target_include_directories(hotpack_runtime SYSTEM PRIVATE ${SERD_FOLDER} ${TOML_FOLDER})
set_property(SOURCE api/engine.cpp PROPERTY COMPILE_DEFINITIONS HOTPACK_VERSION="${PROJECT_VERSION}")

# What users link. Tests and benchmarks link the static libraries instead, to reach inside.
add_library(hotpack_library SHARED)
add_library(hotpack::hotpack ALIAS hotpack_library)
target_sources(hotpack_library PRIVATE $<TARGET_OBJECTS:hotpack_runtime>)
target_link_libraries(hotpack_library PRIVATE hotpack_cfjit SQLite::SQLite3 ${SERD_LIBRARY})
target_include_directories(hotpack_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(hotpack_library INTERFACE cxx_std_20)
target_link_options(hotpack_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
                    LINKER:--as-needed)
set_target_properties(hotpack_library PROPERTIES OUTPUT_NAME hotpack EXPORT_NAME hotpack LINKER_LANGUAGE CXX
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
if(NOT HOTPACK_WHEEL)
  # A wheel cannot hold the links that these make.
  set_target_properties(hotpack_library PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()
if(TARGET hotpack_llvmgen)
  add_dependencies(hotpack_library hotpack_llvmgen)
endif()

add_subdirectory(read/parquet)

# All of the command line but main(), so that tests can reach it.
file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX main.cpp)
add_library(hotpack_commands STATIC ${sources})
compile_by_folder(hotpack_commands)
leave_unoptimised_under("address|thread" hotpack_commands)
target_link_libraries(hotpack_commands PUBLIC hotpack_headers fmt::fmt nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11 absl::strings)

add_executable(hotpack cli/main.cpp)
target_link_libraries(hotpack PRIVATE hotpack_commands hotpack_library)

if(HOTPACK_PYTHON)
  add_subdirectory(python)
endif()
if(NOT HOTPACK_WHEEL)
  add_subdirectory(packaging)
endif()
