#include "bindings/arrays.hpp"

void bind_search(nb::module_) {}
