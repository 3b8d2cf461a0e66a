"""One strand as an SVG file: its structure under either model, with the energy and what it holds for."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from foldless.errors import InputError
from foldless.execution import Threads
from foldless.formats.oligos.reader import read_arguments
from foldless.formats.output.atomic import is_stream, require_writable
from foldless.formats.output.tables import write_chunks
from foldless.graphics import heat_map
from foldless.graphics.markup import MUTED, label, signed, svg, svg_document, text_width
from foldless.graphics.structure import StructureDrawing
from foldless.rules.spec import Spec
from foldless.sequences.words import Words
from foldless.theory.nussinov import PAPER, NussinovModel, nussinov_structure, nussinov_table
from foldless.thermo.energies import word_energies, word_structures
from foldless.thermo.heat import heat_notice

_MARGIN = 16
_LINE = 19
_LONGEST_NAME = 100


def draw(sequence: str, output: Path, name: str, rules: Mapping[str, Any] | None) -> tuple[str, ...]:
    """Draws under the conditions and flanks in ``rules``, or else by Nussinov. Returns the reader's notes."""
    if sequence == "-" or Path(sequence).suffix[1:].isalpha():
        raise InputError("draw takes one sequence, not a file; for a set, use check FILE --report FILE.html")
    if len(name) > _LONGEST_NAME:
        raise InputError(f"--name takes up to {_LONGEST_NAME} characters, not {len(name):,}")
    if str(output) != "-":
        require_writable(output)
        if output.suffix.lower() != ".svg" and not is_stream(output):
            raise InputError(f"draw writes SVG; end {output} in .svg")
    library = read_arguments([sequence])
    [word], spec = library.words(), Spec().updated(rules or {})
    picture = draw_nussinov(word, PAPER, name) if rules is None else draw_fold(word, spec, name)
    write_chunks(output, [memoryview(picture.encode())])
    notice = rules is not None and heat_notice(
        Words.of(word), spec.conditions, Threads(1), spec.left, spec.right
    )
    return (*library.notes, *([notice] if notice else []))


def draw_fold(word: str, spec: Spec, name: str = "") -> str:
    """The minimum-energy structure of the word between the flanks of ``spec``, under its conditions."""
    strand, start = spec.left + word + spec.right, len(spec.left)
    [structure] = word_structures(Words.of(word), spec.conditions, Threads(1), spec.left, spec.right)
    [energy] = word_energies(Words.of(word), spec.conditions, Threads(1), spec.left, spec.right) / 100
    result = f"{len(word):,} nt, {signed(energy, '.2f')} kcal/mol"
    result += (" added to the flanks (grey)" if strand != word else "") + (
        ": fold-free" if energy == 0 else ""
    )
    drawing = StructureDrawing(strand, structure, range(start, start + len(word)))
    return _sheet([name, result, str(spec.conditions)], drawing)


def draw_nussinov(word: str, model: NussinovModel, name: str = "") -> str:
    if len(word) > heat_map.MAX_LENGTH:
        raise InputError(f"the heat map takes up to {heat_map.MAX_LENGTH} bases, not {len(word):,}")
    structure, table = nussinov_structure(word, model), nussinov_table(word, model)
    lines = [name, f"{len(word)} nt, score {signed(table[0, -1])}", str(model)]
    drawing = StructureDrawing(word, structure, range(len(word)))
    return _sheet(lines, drawing, heat_map.HeatMap(word, table, structure))


def _sheet(lines: list[str], drawing: StructureDrawing, table: heat_map.HeatMap | None = None) -> str:
    heading, *details = filter(None, lines)
    top = _MARGIN + _LINE * (1 + len(details))
    content: list[Element] = [
        label(heading, _MARGIN, _MARGIN + 12, "start", font_size=15, font_weight="bold")
    ]
    for row, line in enumerate(details, 1):
        content.append(label(line, _MARGIN, _MARGIN + 12 + _LINE * row, "start", fill=MUTED))
    beside = table.width + _MARGIN if table else 0
    width = max(drawing.width + beside, text_width(heading, 18), *(text_width(line, 12) for line in details))
    height = max(drawing.height, table.height if table else 0)
    content.append(drawing.fitted(_MARGIN, top, width - beside, height))
    if table:
        content.append(table.at(_MARGIN + width - table.width, top))
    return svg_document(svg(width + 2 * _MARGIN, top + height + _MARGIN, heading, content))
