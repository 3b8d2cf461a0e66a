// The extension: one submodule for each Python package that has kernels.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "dispatch.hpp"

void bind_texts(nb::module_ m);
void bind_folding(nb::module_ m);
void bind_rules(nb::module_ m);
void bind_search(nb::module_ m);
void bind_theory(nb::module_ m);
void bind_pairs(nb::module_ m);
void bind_io(nb::module_ m);
void bind_demux(nb::module_ m);
void bind_storage(nb::module_ m);

NB_MODULE(_core, m) {
  m.def("simd_path", [] { return foldless::path_name(foldless::active_path()); });
  m.def("available_paths", &foldless::available_paths);
  bind_texts(m.def_submodule("texts"));
  bind_folding(m.def_submodule("folding"));
  bind_rules(m.def_submodule("rules"));
  bind_search(m.def_submodule("search"));
  bind_theory(m.def_submodule("theory"));
  bind_pairs(m.def_submodule("pairs"));
  bind_io(m.def_submodule("io"));
  bind_demux(m.def_submodule("demux"));
  bind_storage(m.def_submodule("storage"));
}
