// The extension: one submodule for each Python package that has kernels.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "dispatch.hpp"

namespace foldless::texts { void bind(nb::module_ m); }
namespace foldless::folding { void bind(nb::module_ m); }
namespace foldless::rules { void bind(nb::module_ m); }
namespace foldless::search { void bind(nb::module_ m); }
namespace foldless::theory { void bind(nb::module_ m); }
namespace foldless::pairs { void bind(nb::module_ m); }
namespace foldless::io { void bind(nb::module_ m); }
namespace foldless::demux { void bind(nb::module_ m); }
namespace foldless::storage { void bind(nb::module_ m); }

NB_MODULE(_core, m) {
  m.def("simd_path", [] { return foldless::path_name(foldless::active_path()); });
  m.def("available_paths", &foldless::available_paths);
  foldless::texts::bind(m.def_submodule("texts"));
  foldless::folding::bind(m.def_submodule("folding"));
  foldless::rules::bind(m.def_submodule("rules"));
  foldless::search::bind(m.def_submodule("search"));
  foldless::theory::bind(m.def_submodule("theory"));
  foldless::pairs::bind(m.def_submodule("pairs"));
  foldless::io::bind(m.def_submodule("io"));
  foldless::demux::bind(m.def_submodule("demux"));
  foldless::storage::bind(m.def_submodule("storage"));
}
