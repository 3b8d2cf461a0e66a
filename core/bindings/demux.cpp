#include "bindings/arrays.hpp"

void bind_demux(nb::module_) {}
