file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(hotpack_gc STATIC ${sources})
