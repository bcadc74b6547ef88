// The path by which host code from earlier releases of `smi codegen` includes this header.
#include <smi/host/hlslib.hpp>
