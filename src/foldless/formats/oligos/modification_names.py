"""The table of modifications: what each name that vendors and papers write into an oligo stands for."""

import re
from functools import lru_cache

LABEL = ""
"""A dye, quencher, handle or end group, which carries no base."""
SPACER = "spacer"
"""N between two bases, and nothing at an end."""
PLACEHOLDER = "placeholder"
"""Bases that the text does not give."""
UNKNOWN = "unknown"


def _any_of(patterns: str) -> str:
    return f"(?:{'|'.join(patterns.split())})"


_LABELS = _any_of(
    r"""fam fitc flc fluorescein fluo?r? hex tet joe vic ned pet aby jun sun max rox tam(?:ra)? tmr
    cy(?:anine)?-?[2357](?:\.?5)?
    alex[af]? af(?=\d) atto(?:-?rho)? tye tex(?:as)? texrd(?:-x)? txrd? red yak(?:ima|ye)? yel(?:low)?
    ird(?:ye)?(?:800cw)? rho(?:[gr]-x|[gr]|(?=\d)) lt?c(?=-?red|\d) (?:cfr|(?:bmn-?)?q)(?=\d{3})
    quasar cal bodipy dy(?=\d) eclipse edq bhq bbq ia?bk? bkfq iowa black
    [fr]q zen tao nfq qsy mgb(?:e[cq])? dabcyl dabsyl biotin(?:ylated)? biot? biosg btn(?:tg)?
    (?:dual|pc|desthio|de?s)-?(?:biotin|bio|btn) dig(?:oxigenin)? phosphate phosphorylat(?:ed|ion)
    phosph phos? po4 r?app adenylat(?:ed|ion) oh ho nh2 amin[oe] amm?c(?=\d) ammo uniamm ilink link(?=\d)
    modifier thiol thio?m?c(?=\d) dithiol dtpa azide dbco tco hexynyl alkyne acry?d(?:ite)?
    chol(?:esterol|esteryl)? puro(?:mycin)? nhs block(?:ed|er)?"""
)
_SPACERS = _any_of(
    r"""sp(?:acer|c)?[-_\s]?(?:c-?\d\d?|3|9|12|18) (?:c\d\d?|pc)[-_\s]?spacer sppc [ht]eg peg\d* hexanediol
    inv(?:erted)?[-_\s]?d{0,2}t idt"""
)
_LINKERS = r"c(?:3|6|7|9|12|18)"
_PART = rf"(?:\d{{1,2}}-?)?(?:{_LABELS}|{_SPACERS})(?:[- ]?\d{{3}}n?|[-_]?\d{{1,2}}(?!\d| ?['’′]))?"
WORD = rf"(?i:{_PART}(?:[-_ ]?(?:{_PART}|{_LINKERS})){{0,4}}|{_LINKERS}(?=-|$)|pc?|sh|hs|ss)"
"""The names that need no brackets, as in FAM-…-BHQ1."""

_CHEMISTRY = _any_of(
    r"""\d \+ methyl me? hyd(?:roxy)? h(?=m) o-?me moe fluoro f br(?:omo)? iodo oxo super iso oct am(?:ino)?
    n(?=6) lna l ca(?=c) deoxy ribo d r thio [-_',\s]"""
)
# The first row that fits decides. Before a name there may be its place: 5, 3 or i.
_TABLE = (
    (PLACEHOLDER, r"i[57]|p[57]|r[12]|t[37]|u6|[ns][57]\d\d|x+|spacer|linker|3'?\W*(?:to)?\W*5'?"),
    ("A", r"2-?a(?:mp[ru]|p|minopurine)|6dipr|(?:2,6-?)?diaminopurine"),
    ("N", r"[dr]-?sp(?:acer)?|abasic|thf|5?-?nit(?:ind|roindole)|(?:d|r|deoxy|ribo)?-?i(?:no(?:sine)?)?"),
    ("T", r"ura(?:cil)?|biodu?k|2-?flu|(?-i:BioT)"),
    (SPACER, _SPACERS),
    (LABEL, rf"(?:{WORD}|dab|ps|pto|thio?|mod|alt-?r[12])[-_]?(?:n|k|sp|d|ss|s-s)?"),
    (
        PLACEHOLDER,
        r".*(?:index|idx|barcode|(?<![a-z])(?:c?bc|cb|umi|mid|tag|nt|bp)(?![a-z])|\b(?:[nx]|i[57])\b|mer\b|adapt"
        r"|primer|handle|target|insert|seq|gene|guide|read|poly|oligo|random|base|variable|specific|hang).*",
    ),
)
_PLACE = r"(?:[35]['’′]?|int(?:ernal)?|i)?[-_ ]?"
_ANALOGUE = (
    rf"(?i){_PLACE}(?:{WORD}|{_CHEMISTRY}){{1,8}}([ACGTU])"
    rf"|.*(?-i:(?:d|deoxy)([ACGTU]))\d?|d([ACGTU])[-_ ]{WORD}"
)
# IDT hangs an internal NHS ester (N) or clicked dye (K) on a T of its own.
_ON_A_THYMINE = re.compile(r"i.*(?:[a-z\d]|TAM|FAM|DBCO|ROX)[NK]")


@lru_cache(maxsize=4096)
def meaning(name: str) -> str:
    """The base that a modification stands for, or LABEL, SPACER, PLACEHOLDER or UNKNOWN."""
    found = next((row[0] for row in _TABLE if re.fullmatch(f"(?i){_PLACE}(?:{row[1]})", name)), UNKNOWN)
    if found == LABEL and _ON_A_THYMINE.fullmatch(name):
        return "T"
    if found == UNKNOWN and (analogue := re.fullmatch(_ANALOGUE, name)):
        return analogue[analogue.lastindex or 0].upper().replace("U", "T")
    return found
