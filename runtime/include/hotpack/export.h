/* Marks what the shared library exports. All else is hidden. */
#pragma once

#define HOTPACK_API __attribute__((visibility("default")))
