find_package(LLVM 19.1 CONFIG HINTS /usr/lib/llvm-19)
if(NOT LLVM_FOUND)
  message(WARNING "LLVM 19 was not found, so hotpack will run bytecode only")
  return()
endif()

# A module loaded on demand. It uses the other layers' headers and links none of them.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hotpack_llvmgen MODULE ${sources})
compile_by_folder(hotpack_llvmgen)
leave_unoptimised_under("address|thread" hotpack_llvmgen)
set_target_properties(hotpack_llvmgen PROPERTIES OUTPUT_NAME hotpack-llvm)
target_include_directories(hotpack_llvmgen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
# LLVM's classes differ with NDEBUG, and Debian's library is built with it.
target_compile_definitions(hotpack_llvmgen PRIVATE NDEBUG)
target_link_libraries(hotpack_llvmgen PRIVATE LLVM)
if(NOT HOTPACK_SANITIZE)
  target_link_options(hotpack_llvmgen PRIVATE LINKER:--no-undefined)
endif()
