#include "runtime/cli/commands.hpp"
namespace hotpack::cli { int demo(Engine&, const DemoRequest&, const CompareRequest&) { return 2; } }
