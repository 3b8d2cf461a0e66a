"""The list of all rules."""

from foldless.rules.groups.dual_indexes import DualIndexes
from foldless.rules.groups.even_bases import EvenBases
from foldless.rules.groups.index_primers import IndexPrimers
from foldless.rules.groups.pool_signal import PoolSignal
from foldless.rules.groups.sample_sheet import SampleSheet
from foldless.rules.groups.shared_barcodes import SharedBarcodes
from foldless.rules.joined import Joined
from foldless.rules.pairs.cross_hybridisation import CrossHybridisation
from foldless.rules.pairs.distance import Distance
from foldless.rules.pairs.extensible_dimers import ExtensibleDimers
from foldless.rules.pairs.shared_kmers import SharedKmers
from foldless.rules.rule import Rule, Settings
from foldless.rules.settings import Flanking, Sequencer
from foldless.rules.single.allowed_bases import AllowedBases
from foldless.rules.single.binding_window import BindingEnergy
from foldless.rules.single.end_stem import EndStem
from foldless.rules.single.fold import Fold
from foldless.rules.single.gc_content import GcContent
from foldless.rules.single.melting import Melting
from foldless.rules.single.motifs import Motifs
from foldless.rules.single.nussinov import Nussinov
from foldless.rules.single.off_target import OffTarget
from foldless.rules.single.other_strand import OtherStrand
from foldless.rules.single.quadruplexes import Quadruplexes
from foldless.rules.single.runs import Runs
from foldless.rules.single.self_priming import SelfPriming
from foldless.rules.single.shifts import Shifts
from foldless.rules.single.stems import Stems
from foldless.rules.single.unfolded import Unfolded

# Findings come in this order. The rules on one sequence also screen candidates in it, so cheap ones lead.
RULES: tuple[type[Rule], ...] = (
    GcContent,
    AllowedBases,
    Runs,
    Shifts,
    Motifs,
    Quadruplexes,
    OffTarget,
    Melting,
    EndStem,
    SelfPriming,
    BindingEnergy,
    Stems,
    Nussinov,
    Fold,
    OtherStrand,
    Unfolded,
    Distance,
    SharedKmers,
    CrossHybridisation,
    ExtensibleDimers,
    Joined,
    EvenBases,
    DualIndexes,
    IndexPrimers,
    PoolSignal,
)
UNASKED: tuple[type[Rule], ...] = (SampleSheet, SharedBarcodes)
"""The rules that have no flag, and that every audit applies."""
SETTINGS: tuple[type[Settings], ...] = (*RULES, Flanking, Sequencer)
OPTIONS = {option.field: option for settings in SETTINGS for option in settings.options()}
