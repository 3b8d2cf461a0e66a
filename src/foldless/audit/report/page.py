"""An audit as one HTML page that needs no other file and no network."""

from pathlib import Path
from xml.etree.ElementTree import Element

from foldless.audit.facts import facts, verdict
from foldless.audit.findings import Findings
from foldless.audit.labels import brief_conditions, describe, read_of, stems
from foldless.audit.report.plots import plots
from foldless.audit.report.table import word_table
from foldless.graphics.duplex import duplex_picture
from foldless.graphics.markup import MUTED, Content, label, signed, svg, tag
from foldless.graphics.page import asset, fact_list, figure, section, write_page
from foldless.graphics.structure import StructureDrawing
from foldless.rules.finding import Violation
from foldless.thermo import vienna
from foldless.thermo.conditions import with_unit
from foldless.thermo.duplex import Duplex
from foldless.version import __version__
from foldless.wording import clipped, counted

_HAIRPINS = 6
_OFFENDERS = 20
_PAIRS = 5
_CARD_WIDTH, _CARD_HEIGHT = 320, 250


def write_report(path: Path, audit: Findings, source: str = "", figures: Content = None) -> None:
    """``source`` names the set in the page's heading. ``figures`` replace the usual ones."""
    title = source or counted(audit.count, "DNA sequence")
    write_page(
        path,
        title,
        _summary(audit, title),
        section("Rules broken", [_violation(audit, one) for one in audit.violations]),
        section("Warnings", [tag("p", warning) for warning in audit.warnings]),
        figures or _figures(audit),
        _closest_pairs(audit) if audit.shows_distances else None,
        word_table(audit),
        section("Notes on the input", [tag("p", note) for note in audit.library.notes]),
        section("Methods", [tag("p", _methods(audit))]) if audit.shows_folding else None,
        script=asset("audit/report/table.js"),
    )


def _figures(audit: Findings) -> Content:
    return [
        tag("section", map(figure, plots(audit)), id="plots"),
        _hairpins(audit) if audit.shows_folding else None,
        *(_duplexes(*drawing) for finding in audit.measured[::-1] for drawing in finding.drawings().items()),
    ]


def _summary(audit: Findings, title: str) -> Element:
    outcome, _, reason = verdict(audit).partition(": ")
    lines = facts(audit) | {"Flags": " ".join(audit.spec.as_flags())}
    return tag(
        "header",
        tag("h1", tag("strong", outcome), " ", reason, class_=outcome.lower()),
        tag("p", f"{title} · foldless {__version__}", class_="remark"),
        fact_list(lines),
    )


def _violation(audit: Findings, violation: Violation) -> Element:
    listed = [tag("li", describe(audit, offender)) for offender in violation.offenders[:_OFFENDERS]]
    more = tag("li", "and more", class_="remark") if len(violation.offenders) > _OFFENDERS else None
    summary = tag("summary", tag("strong", violation.rule), " ", violation.summary)
    return tag("details", summary, tag("ul", listed, more))


def _hairpins(audit: Findings) -> Element | None:
    if not (rows := audit.worst(_HAIRPINS)):
        return None
    remark = "Minimum-energy structures."
    if audit.spec.left or audit.spec.right or audit.library.neighbours:
        remark += " Flanks are grey, and the energy is what the sequence adds to them."
    cards = (figure(hairpin_card(audit, *one)) for one in zip(rows, audit.structures(rows), strict=True))
    return section("Worst hairpins", [tag("p", remark, class_="remark"), tag("div", cards, id="hairpins")])


def hairpin_card(audit: Findings, row: int, structure: str) -> Element:
    start, length, name = len(audit.flanks(row).left), len(audit.worst_expansions[row]), audit.names[row]
    drawing = StructureDrawing(audit.strand(row), structure, range(start, start + length))
    energy = f"{signed(audit.energies[row], '.2f')} kcal/mol"
    return svg(
        _CARD_WIDTH,
        _CARD_HEIGHT,
        name,
        label(clipped(name, 26), 8, 18, "start", font_weight="bold"),
        label(energy, _CARD_WIDTH - 8, 18, "end", font_weight="bold"),
        label(stems(structure, start, length), 8, 33, "start", font_size=9, fill=MUTED),
        drawing.fitted(0, 36, _CARD_WIDTH, _CARD_HEIGHT - 52),
        label(brief_conditions(audit), 8, _CARD_HEIGHT - 7, "start", font_size=9, fill=MUTED),
    )


def _duplexes(heading: str, duplexes: list[tuple[str, Duplex]]) -> Element | None:
    cards = [figure(duplex_picture(*one)) for one in duplexes[:_HAIRPINS]]
    return section(heading, [tag("div", cards, class_="duplexes")] if cards else [])


def _closest_pairs(audit: Findings) -> Element | None:
    def word(row: int, reverse: bool) -> Content:
        name = audit.names[row] + (" (as reverse complement)" if reverse else "")
        return tag("td", name), tag("td", read_of(audit, row), class_="sequence")

    if not (pairs := audit.closest.pairs[:_PAIRS]):
        return None
    headings = tag("tr", (tag("th", text) for text in ("Distance", "Name", "Sequence", "Name", "Sequence")))
    rows = (
        tag("tr", tag("td", str(pair.distance)), word(pair.first, False), word(pair.second, pair.reverse))
        for pair in pairs
    )
    table = tag("div", tag("table", tag("thead", headings), tag("tbody", rows)), class_="wide")
    remark = tag("p", f"Up to {_PAIRS} are listed.", class_="remark")
    return section("Closest pairs" + ("" if audit.closest.measured else " that were seen"), [remark, table])


def _methods(audit: Findings) -> str:
    spec = audit.spec
    energy = "its minimum free energy"
    if spec.left or spec.right or audit.library.neighbours:
        energy += " between its flanks, less that of the same strand with the sequence left unpaired"
    return (
        f"Sequences were judged with foldless {__version__}, on the parameters of ViennaRNA "
        f"{vienna.VERSION}. A sequence's fold energy, in kcal/mol, is {energy}. Model and conditions: "
        f"{spec.conditions}. A sequence is fold-free if that energy is 0, which does not mean that no "
        "molecule ever folds. The model leaves out pseudoknots and quadruplexes. Tm is that of a sequence "
        "with its exact complement (Allawi and SantaLucia 1997), in the same buffer with "
        f"{with_unit(spec.conditions.oligo)} of each strand."
    )
