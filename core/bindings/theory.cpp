#include "bindings/arrays.hpp"

void bind_theory(nb::module_) {}
