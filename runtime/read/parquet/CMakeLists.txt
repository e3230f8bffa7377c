# Debian has no reader of Parquet. Arrow's makers publish theirs, with its headers, as the package pyarrow.
set(HOTPACK_ARROW ${PROJECT_SOURCE_DIR}/build/packages/pyarrow CACHE PATH "The folder of the package pyarrow")
file(GLOB libraries CONFIGURE_DEPENDS ${HOTPACK_ARROW}/libarrow.so.* ${HOTPACK_ARROW}/libparquet.so.*)
if(NOT libraries)
  message(WARNING "Arrow was not found in ${HOTPACK_ARROW}, so hotpack will not read Parquet")
  return()
endif()

# A module loaded on demand. Wherever it is installed, Arrow's two libraries go in a folder beside it.
add_library(hotpack_parquet MODULE module.cpp)
set_target_properties(hotpack_parquet PROPERTIES OUTPUT_NAME hotpack-parquet INSTALL_RPATH $ORIGIN/hotpack-arrow)
target_include_directories(hotpack_parquet SYSTEM PRIVATE ${HOTPACK_ARROW}/include)
target_link_libraries(hotpack_parquet PRIVATE ${libraries})
add_dependencies(hotpack_library hotpack_parquet)

file(GLOB notices ${HOTPACK_ARROW}-*.dist-info/licenses/*)
set(folder $<IF:$<BOOL:${HOTPACK_WHEEL}>,hotpack,${CMAKE_INSTALL_LIBDIR}>)
install(TARGETS hotpack_parquet DESTINATION ${folder})
install(FILES ${libraries} ${notices} DESTINATION ${folder}/hotpack-arrow)
