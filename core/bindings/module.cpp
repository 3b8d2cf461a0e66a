// The extension: one submodule for each Python package that has kernels.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "dispatch.hpp"

namespace foldless::sequences {
void bind(nb::module_ m);
}
namespace foldless::thermo {
void bind(nb::module_ m);
}
namespace foldless::duplex {
void bind(nb::module_ m);
}
namespace foldless::rules {
void bind(nb::module_ m);
}
namespace foldless::search {
void bind(nb::module_ m);
}
namespace foldless::panels {
void bind(nb::module_ m);
}
namespace foldless::theory {
void bind(nb::module_ m);
}
namespace foldless::distance {
void bind(nb::module_ m);
}
namespace foldless::formats {
void bind(nb::module_ m);
}
namespace foldless::demux {
void bind(nb::module_ m);
}
namespace foldless::reads {
void bind(nb::module_ m);
}
namespace foldless::simulation {
void bind(nb::module_ m);
}
namespace foldless::storage {
void bind(nb::module_ m);
}

NB_MODULE(_core, m) {
  m.def("simd_path", [] { return foldless::path_name(foldless::active_path()); });
  m.def("available_paths", &foldless::available_paths);
  foldless::sequences::bind(m.def_submodule("sequences"));
  foldless::thermo::bind(m.def_submodule("thermo"));
  foldless::duplex::bind(m.def_submodule("duplex"));
  foldless::rules::bind(m.def_submodule("rules"));
  foldless::search::bind(m.def_submodule("search"));
  foldless::panels::bind(m.def_submodule("panels"));
  foldless::theory::bind(m.def_submodule("theory"));
  foldless::distance::bind(m.def_submodule("distance"));
  foldless::formats::bind(m.def_submodule("formats"));
  foldless::demux::bind(m.def_submodule("demux"));
  foldless::reads::bind(m.def_submodule("reads"));
  foldless::simulation::bind(m.def_submodule("simulation"));
  foldless::storage::bind(m.def_submodule("storage"));
}
