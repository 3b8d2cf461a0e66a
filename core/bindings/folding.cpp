#include "bindings/arrays.hpp"

void bind_folding(nb::module_) {}
