"""The mathematics of Milenkovic and Kashyap's "DNA Codes that Avoid Secondary Structures", and a counter."""

from inspect import isfunction

from foldless.arguments import document
from foldless.theory.counting import WordSpace
from foldless.theory.definitions import (
    binary_image,
    complement,
    even_part,
    from_parts,
    gc_content,
    odd_part,
    wc_distance,
    wc_distance_from_parts,
)
from foldless.theory.enumeration import (
    beta,
    g,
    generating_function,
    mu1_count,
    mu_distribution,
    phi_coefficients,
    rate,
    rho,
)
from foldless.theory.fit import fit_shift_model
from foldless.theory.nussinov import (
    NussinovModel,
    nussinov_energy,
    nussinov_structure,
    nussinov_table,
    rotation_energies,
)
from foldless.theory.shifts import ShiftModel, mu, shift_energy, shift_profile
from foldless.theory.simplex import SimplexCode

__all__ = [
    "NussinovModel", "ShiftModel", "SimplexCode", "WordSpace", "beta", "binary_image", "complement",
    "even_part", "fit_shift_model", "from_parts", "g", "gc_content", "generating_function", "mu", "mu1_count",
    "mu_distribution", "nussinov_energy", "nussinov_structure", "nussinov_table", "odd_part",
    "phi_coefficients", "rate", "rho", "rotation_energies", "shift_energy", "shift_profile", "wc_distance",
    "wc_distance_from_parts",
]  # fmt: skip

# The summary of each call says what it returns. A parameter means the same in all of them.
_PARAMETERS = {
    **dict.fromkeys(("sequence", "first", "second"), "A string of up to 2,000 bases."),
    **dict.fromkeys(("even", "odd"), "A string of 0 and 1."),
    "sequences": "Strings of up to 2,000 bases in a list, array or column, or Biopython records.",
    "model": "The energies to use; by default the paper's.",
    "threads": "By default, every core.",
    "n": "The length of a codeword.",
    "s": "The number of shifts, from the first on, that have no pair.",
    "m": "The number of pairs.",
    "shift": "The number of places by which the sequence is shifted against itself.",
    "energies": "One number for each sequence.",
    "depth": "The number of shifts to fit.",
    "ordered": "Whether no weight may exceed the one before it.",
}
for _call in filter(isfunction, [globals()[name] for name in __all__]):
    document(_call, _PARAMETERS, "An argument has the wrong type or lies outside its range.")
