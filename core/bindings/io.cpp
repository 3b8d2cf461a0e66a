#include "bindings/arrays.hpp"

void bind_io(nb::module_) {}
