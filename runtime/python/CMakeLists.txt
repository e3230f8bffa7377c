find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/hotpack)
file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
Python3_add_library(hotpack_python MODULE WITH_SOABI ${sources})
target_link_libraries(hotpack_python PRIVATE hotpack_library pybind11::headers)
set_target_properties(hotpack_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

# With links to the sources, the build folder's package can be imported as it is.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/hotpack hotpack/*.* hotpack/popper/*.py)
file(MAKE_DIRECTORY ${package}/popper)
foreach(file ${files})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/hotpack/${file} ${package}/${file} SYMBOLIC)
endforeach()

if(HOTPACK_WHEEL)
  set_target_properties(hotpack hotpack_python PROPERTIES INSTALL_RPATH $ORIGIN)
  install(TARGETS hotpack hotpack_library hotpack_python DESTINATION hotpack)
  if(TARGET hotpack_llvmgen)
    install(TARGETS hotpack_llvmgen DESTINATION hotpack)
  endif()
endif()
