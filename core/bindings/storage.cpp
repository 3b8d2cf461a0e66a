#include "bindings/arrays.hpp"

void bind_storage(nb::module_) {}
