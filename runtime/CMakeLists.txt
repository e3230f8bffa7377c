find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS api/*.cpp cover/*.cpp explain/*.cpp input/*.cpp)
add_library(hotpack_runtime STATIC ${sources})
target_include_directories(hotpack_runtime PUBLIC include)
target_link_libraries(hotpack_runtime PUBLIC hotpack_cfjit)

# All of the command line but main(), so that tests can reach it.
file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX main.cpp)
add_library(hotpack_commands STATIC ${sources})
target_link_libraries(hotpack_commands PUBLIC hotpack_runtime nlohmann_json::nlohmann_json)

add_executable(hotpack cli/main.cpp)
target_compile_definitions(hotpack PRIVATE HOTPACK_VERSION="${PROJECT_VERSION}")
target_link_libraries(hotpack PRIVATE hotpack_commands CLI11::CLI11)
if(TARGET hotpack_llvmgen)
  add_dependencies(hotpack hotpack_llvmgen)
endif()
