#include "bindings/arrays.hpp"

void bind_rules(nb::module_) {}
