"""The plots of an audit. Each covers every word, however many there are."""

from xml.etree.ElementTree import Element

import numpy as np

from foldless.audit.findings import Findings
from foldless.audit.labels import brief_conditions
from foldless.distance.query import METRIC_NAMES
from foldless.execution import Threads
from foldless.graphics.chart import Axis, Chart, Series, empty_chart, round_step
from foldless.graphics.markup import BASE_COLOURS, BROKEN, KEPT, signed
from foldless.rules.dimers import Margin
from foldless.rules.index_reads import base_counts
from foldless.sequences.arrays import Floats
from foldless.sequences.words import BASES, Words
from foldless.thermo.energies import word_energies

_NONE_JUDGED = "No sequence could be judged"
_MOST_ENERGY_BARS = 30
_SHUFFLES = 1000
_LONGEST_SHUFFLED = 250
_LONGEST_WITH_EXACT_GC = 120


def plots(audit: Findings) -> list[Element]:
    pictures = [energy_plot(audit)] if audit.shows_folding else []
    pictures += [distance_plot(audit)] if audit.shows_distances else []
    pictures += [gc_plot(audit), bases_plot(audit)]
    if audit.unfolded is not None and audit.judged.any() and audit.shows_folding:
        pictures.append(unfolded_plot(audit, audit.unfolded))
    return pictures + ([margin_plot(audit.margin)] if audit.margin else [])


def unfolded_plot(audit: Findings, unfolded: Floats) -> Element:
    middles = np.minimum(np.floor(unfolded * 20), 19) * 5 + 2.5
    chart = _histogram(audit, middles, 5, Axis("Probability that no base is paired (%)", 0, 100), "unfolded")
    lowest, median = 100 * np.nanmin(unfolded), 100 * np.nanmedian(unfolded)
    return chart.picture("Time spent unfolded", f"lowest {lowest:.3g} %, median {median:.3g} %")


def margin_plot(margin: Margin) -> Element:
    edges, intended, wrong = margin.histograms(_MOST_ENERGY_BARS + 10)
    step = edges[1] - edges[0]
    across = Axis("Duplex energy (kcal/mol)", edges[0] - step, edges[-1] + step)
    chart = Chart(across, Axis("Sequences", 0, 1.12 * (intended + wrong).max()), step)
    stack = [
        Series("intended duplex", KEPT, intended.astype(float)),
        Series("strongest cross-hybridisation", BROKEN, wrong.astype(float)),
    ]
    chart.bars(edges[:-1] + step / 2, stack)
    return chart.picture(
        "Intended duplexes and cross-hybridisation", f"margin {signed(margin.gap, '.2f')} kcal/mol"
    )


def energy_plot(audit: Findings) -> Element:
    title = "Fold energy"
    if not audit.judged.any():
        return empty_chart(title, _NONE_JUDGED)
    shuffled = _shuffled_energies(audit)
    lowest = min(-2.5, np.nanmin(audit.energies), shuffled.min(initial=0))
    step = round_step(-lowest / _MOST_ENERGY_BARS)

    # Rounding down leaves the bar at 0 to the fold-free words.
    def bins(energies: Floats) -> Floats:
        return np.floor(energies / step + 1e-9)

    places = np.arange(bins(np.array(lowest)).item(), 1)
    expected = np.bincount((bins(shuffled) - places[0]).astype(int), minlength=len(places))
    expected = expected * audit.judged.sum() / max(1, len(shuffled))
    across = Axis(f"Energy (kcal/mol), rounded down to {step:g}", (places[0] - 1) * step, step, step)
    chart = _histogram(audit, bins(audit.energies) * step, step, across, "energy", expected.max())
    if len(shuffled):
        chart.outline(places * step, Series("same sequences, shuffled", "#8b95a3", expected))
    return chart.picture(title, brief_conditions(audit))


def _shuffled_energies(audit: Findings) -> Floats:
    """What chance would give: the energies of evenly spaced words with their bases in random order."""
    spec, rows = audit.spec, np.flatnonzero(audit.judged)
    if audit.sequences.lengths.max() + len(spec.left + spec.right) > _LONGEST_SHUFFLED:
        return np.empty(0)
    words = audit.folded(rows[np.arange(_SHUFFLES) * len(rows) // _SHUFFLES])
    keys = np.random.PCG64(0).random_raw(len(words.data))
    order = np.lexsort((keys, np.repeat(np.arange(len(words)), words.lengths)))
    shuffled = Words(words.data[order], words.offsets)
    return word_energies(shuffled, spec.conditions, Threads(1), spec.left, spec.right) / 100


def distance_plot(audit: Findings) -> Element:
    title, spec, neighbours = "Distance to the nearest sequence", audit.spec, audit.neighbours
    known = neighbours.rows >= 0
    if not known.any():
        return empty_chart(
            title, "No two sequences to compare" if neighbours.measured else "Too many pairs to measure"
        )
    highest = max(int(neighbours.distances.max()), spec.required_distance or 0)
    across = Axis(f"{METRIC_NAMES[spec.constraints.measured_by]} distance", -0.7, highest + 1.7)
    chart = _histogram(audit, np.where(known, neighbours.distances, np.nan), 1, across, "distance")
    applies = {
        f"minimum {audit.min_distance}": audit.min_distance is not None,
        f"{spec.required_distance} required": spec.required_distance is not None,
        "reverse complements included": spec.constraints.complements,
        "both indexes": audit.library.has_dual_indexes,
    }
    remarks = [remark for remark in applies if applies[remark]]
    if not neighbours.measured:
        title += " (incomplete)"
        remarks = [f"Too many pairs: {(~known).sum():,} sequences, mostly the more distant, are left out"]
    return chart.picture(title, "; ".join(remarks))


def gc_plot(audit: Findings) -> Element:
    title, lengths, gc = "GC content", audit.sequences.lengths, audit.gc
    if not audit.judged.any():
        return empty_chart(title, _NONE_JUDGED)
    exact = not np.ptp(lengths) and lengths[0] <= _LONGEST_WITH_EXACT_GC
    step = 100 / int(lengths[0]) if exact else 2 if lengths.min() >= 50 else 5
    across = Axis("G + C (%)" + ("" if exact else f", rounded to {step}"), -0.7 * step, 100 + 0.7 * step)
    chart = _histogram(audit, np.round(gc / step) * step, step, across, "gc")
    allowed = f", under {rule.flags()[0]}" if (rule := audit.spec.rule_on("gc")) else ""
    return chart.picture(title, f"mean {np.nanmean(gc):.1f} %{allowed}")


def bases_plot(audit: Findings) -> Element:
    if not audit.count:
        return empty_chart("Bases by position", _NONE_JUDGED)
    counts = base_counts(audit.sequences)
    shares = 100 * counts / counts.sum(axis=1, keepdims=True)
    chart = Chart(
        Axis("Position, 5′ to 3′", 0.4, len(counts) + 0.6), Axis("Share of sequences (%)", 0, 100), 1
    )
    stack = [Series(base, colour, shares[:, BASES.index(base)]) for base, colour in BASE_COLOURS.items()]
    chart.bars(np.arange(1.0, len(counts) + 1), stack, thinnest=0)
    mixed = np.ptp(audit.sequences.lengths)
    return chart.picture("Bases by position", "among the sequences that reach each position" if mixed else "")


def _histogram(
    audit: Findings, values: Floats, step: float, across: Axis, measure: str, headroom: float = 0
) -> Chart:
    """Counts the sequences at each value. Those that break the rule on this measure get their own colour."""
    known = ~np.isnan(values)
    places, bars = np.unique(values[known], return_inverse=True)
    totals = np.bincount(bars).astype(float)
    stack = [Series(("this set" if headroom else ""), KEPT, totals)]
    rule = audit.spec.rule_on(measure)
    if rule and (violation := next((one for one in audit.violations if one.rule == rule.name), None)):
        broken = np.bincount(bars, violation.words[known]).astype(float)
        stack = [
            Series("pass", KEPT, totals - broken),
            Series(f"break the {violation.rule} rule", BROKEN, broken),
        ]
    chart = Chart(across, Axis("Sequences", 0, 1.12 * max(totals.max(), headroom)), step)
    chart.bars(places, stack)
    if not headroom or len(places) == 1:  # a line across the bars would strike out their counts
        chart.totals(places, totals)
    return chart
