add_executable(hotpack-fuzz inputs.cpp)
target_link_libraries(hotpack-fuzz PRIVATE hotpack_runtime)
target_link_options(hotpack-fuzz PRIVATE -fsanitize=fuzzer)
