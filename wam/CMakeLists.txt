# The Prolog library is built in as text.
file(GLOB library_files CONFIGURE_DEPENDS library/*.pl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${library_files})
foreach(file ${library_files})
  file(READ ${file} text)
  get_filename_component(name ${file} NAME)
  string(APPEND entries "{\"${name}\", R\"prolog(${text})prolog\"},\n")
endforeach()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/library_files.new "${entries}")
configure_file(${CMAKE_CURRENT_BINARY_DIR}/library_files.new library_files.inc COPYONLY)

find_path(UTF8_FOLDER utf8.h PATH_SUFFIXES utf8cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hotpack_wam STATIC ${sources})
compile_by_folder(hotpack_wam emulator instructions steps)
precompile_libraries(hotpack_wam)
target_include_directories(hotpack_wam PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(hotpack_wam SYSTEM PRIVATE ${UTF8_FOLDER})
target_link_libraries(hotpack_wam PUBLIC hotpack_gc absl::flat_hash_map absl::flat_hash_set absl::inlined_vector
                      fmt::fmt ZLIB::ZLIB ${GMP_LIBRARY} ${UTF8PROC_LIBRARY})
