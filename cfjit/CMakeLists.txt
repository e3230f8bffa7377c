file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hotpack_cfjit STATIC ${sources})
compile_by_folder(hotpack_cfjit)
target_link_libraries(hotpack_cfjit PUBLIC hotpack_wam Threads::Threads ${CMAKE_DL_LIBS})
