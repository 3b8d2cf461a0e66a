#include "bindings/arrays.hpp"

void bind_pairs(nb::module_) {}
