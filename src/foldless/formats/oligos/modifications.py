"""Parses an oligo, as vendors and papers write it, into its bases and its modifications."""

import re
from functools import lru_cache
from typing import NamedTuple

from foldless.formats.oligos.modification_names import LABEL, PLACEHOLDER, SPACER, UNKNOWN, WORD, meaning
from foldless.sequences.words import IUPAC, MAX_LENGTH

_LETTER = "[ACGTURYSWKMBDHVNacgturyswkmbdhvn]"
_PRIME = "['`´ʹʼ‘’′\"]"
_SUGAR = "(?<![a-z])[dmr]"
_PLAIN_TYPE = str.maketrans("‐‑‒–—−₀₁₂₃₄₅₆₇₈₉（）：∗", "------0123456789():*")
_ROLE = r"(?i:f(?:p|wd?|or(?:ward)?)?|r(?:p|v|ev(?:erse)?)?|(?:anti-?)?sense|probe)"
# The first kind that fits wins. It is compiled on first use, which a file without modifications is spared.
_TOKEN = rf"""(?x)
    (?P<prime>\([35]{_PRIME}\)|[35]\ ?{_PRIME}
        |^5(?=[-\ ])|[-\ ]\ ?3$|^[35][?\ufffd]|3[?\ufffd]$)  # also with the prime lost
    |(?P<edge>^\^|\$$  # cutadapt's anchors
        |(?<=[ACGT]{{12}})(?:-\d|[(\[](?:1|(?<!T.)[2-5])[)\]])$  # a 10x barcode's suffix; a footnote
        |^['"]|['".,;]$|[†‡§¶#¹²³⁴ᵃᵇᶜᵈ]+$  # quotes, punctuation and footnotes
        |^\((?=5{_PRIME}-)|(?<=3{_PRIME})\)$|\ \(SEQ\ ID[^)]*\)$
        |^(?:(?![ACGTacgt]{{6}}|[ACGT]{{3}}\ [ACGT]{{3}}).){{2,120}}  # GAPDH forward: ACGT
            (?::\ |[-_\ ]{_ROLE}\d?(?::|\ (?=[ACGT]{{12}}|5{_PRIME})))
        |^{_ROLE}(?:\ ?[:=]|(?=[-\ ]*[35])|[-\ ](?=[ACGTacgt]{{4}})|\d\ (?=[ACGT]{{12}}))
        |^\({_ROLE}\)\ |\ \({_ROLE}\)$)
    |(?P<repeat>(?:{_SUGAR})?[(\[](?P<unit>{_LETTER}+)[)\]]  # (NNK)7
        [x×_]?(?P<count>\d++)(?!\ ?{_PRIME}|-\d++(?!\ ?{_PRIME})))
    |(?P<run>(?P<base>[ATN])  # T(30) and T30; a small number is more likely a footnote
        (?:[({{](?P<times>[1-9]\d+|[6-9])[)}}]|(?P<bare>[1-9]\d|[689]|(?<!T)7)(?=[-\ ]?(?:{_LETTER}|3|$))))
    |(?P<chain>\(CH2\)\d\d?)
    |(?P<placeholder>\[[fr]]|[(\[]d?{_LETTER}+[)\]][nx](?![a-z])|(?<=\w)[({{](?:n|\d+)[)}}]
        |\.{{2,}}|…|[Xx]{{2,}}|\?+)
    |(?P<enclosed>/(?![ACGT]{{6}})[^/\s][^/\n]{{0,39}}/|\\[^\\\n]{{1,40}}\\|^5[\w-]{{2,20}}/|/3[\w-]{{2,20}}$
        |\[[^][\n]{{1,200}}]|\([^()\n]{{1,200}}\)|\{{[^{{}}\n]{{1,40}}}}|<[^<>\n]{{1,40}}>)
    |(?P<word>(?<![A-Za-z])(?!(?<!-)(?i:s[hs]|hs)(?!-))(?-x:{WORD})(?![A-Za-z])
        |(?i:\d?-?fam|biotin|phos|bhq-?\d|cy[357](?:\.5)?|invdt|c3-?spacer|mgbnfq)  # may touch the bases
        |(?:MGB|TAMRA)(?!{_LETTER})|(?<![A-Za-z])(?:r?Ap)?p(?=[ACGTUN]{{4}}))
    |(?P<linkage>\*|{_SUGAR}(?=[(\[][ACGTUN]+[)\]]|[(\[][ACGTU]{{4}})|-p?s-|(?<=[ACGTU])s(?=[ACGTU]s)|(?<=s[ACGTU])s(?=[ACGTU]))
    |(?P<sugar>\+[ACGTUNacgtu]|dd[ACGTU]  # rG names a sugar, but in acgrTGCA r is an IUPAC code
        |(?<![a-z])[mrdf][ACGTUN]|[mrdf][ACGTUN](?![A-Z]{{2}}))
    |(?P<letters>[ACGTacgt]++(?=[-*/\[\ ]|$)  # elsewhere, the last base may start a modification
        |(?:(?!TAMRA)[ACGTacgt])+(?=[ACGTacgt])|{_LETTER})
    |(?P<inosine>d?I|(?<=[a-z]{{2}})i|(?<=[A-Z])i(?=[A-Z]))
    |(?P<space>\s+)
    |(?P<joint>(?<!-)[-_](?![-_]))
    |(?P<stray>.)"""
_COUNTED = re.compile(r"(?:d|poly-?)?([ACGTUN]) ?[x×]?(\d+)|(\d+) ?[x×]?([ATN])")
# [C6] may be a linker, [T7] a promoter, [N701] an index, [A488] a dye, and [5C] a C at the 5' end.
_REPEAT_OR_NAME = re.compile(r"C(?:3|6|7|9|12|18)|T[37]|U6|N[57]\d\d|A[4-7]\d[1-9]|\d+x?d[ACGTU]|\d+[CGU]")
_LITERAL = re.compile(rf"[ACGTUN]+|[RYSWKM]|VN|NN{_LETTER}+|{_LETTER}{{6,}}")
_LIKE_BASES = re.compile(
    r"[ACGTUN]{4}|[acgtu]{5}|(?<![A-Z])[ATN]\d\d|^\d*[ACGTURYSWKMBDHVN][ACGTURYSWKMBDHVN\d/]*$"
)
_MIXED = re.compile(r"[ACGTU](?:[/,][ACGTU]){1,3}", re.IGNORECASE)
_CLASS = re.compile(r"\[([ACGT])(?!\1)[ACGT]]")
_ONE_OR_MORE = re.compile(r".[ACGT]{2,4}.")
_NUCLEOTIDES = re.compile(r"(?:[dmr+][ACGTU]\*?){2,}")
_HAND_MIXED = re.compile(rf"{_LETTER}\d?:\d{{8}}")
_CODES = {frozenset(bases): code for code, bases in IUPAC.items()}
_TWO_INDEXES = re.compile(r"([ACGTNacgtn]{4,}) *([-+_]) *([ACGTNacgtn]{4,})")
_SHORT_PART = re.compile(
    rf"(?<![^-_ ]){_LETTER}{{1,7}}(?=[-_]| [A-Za-z]{{11}})"
    rf"|(?:(?<=[-_])|(?<=[A-Za-z]{{11}} )){_LETTER}{{1,7}}(?![^-_ ])"
)
_SURELY_BASES = re.compile(r"[ACGTUN]+|[acgtun]+|VN?|NN[A-Z]+|(?=(?:.*[ACGTN]){3})(?:[A-Z]+|[a-z]+)")
# Short words and names have an i, a number or a dash too.
_SHORTEST = {"inosine": 12, "run": 14, "joint": 6}
_BETWEEN_OLIGOS = re.compile(
    rf"(?s)[;,](?=.)| / |(?<=[^\s:;,=])\s+(?={_ROLE} ?[:=])|(?<=[ACGT]{{12}})\s+(?=[^:]{{1,20}}:)"
    rf"|(?:(?<=[ACGTacgt]{{2}})|(?<={_PRIME}))\s+(?=(?:{_ROLE} )?5{_PRIME})"
)
# In a bare degenerate primer, such as GTGYCAGCmGCC, a lone m, r or d is a code too. No sugar is mT or dT.
_SMALL_CODES = re.compile(
    r"(?=.*[mrd][A-Z]{2})(?!.*(?:[mrd][A-Z][mrd][A-Z]|dd))(?=.*(?:[RYSWKMBHywkbh]|[md]T))"
    r"[ACGTRYSWKMBDHVN][ACGTRYSWKMBDHVNrywkmbdhvn]+"
)
_RUN = re.compile(r"(?<![^-/\]*'’′ ])[ACGTN][ACGTN ]{6,}[ACGTNV]N?(?![^-/\[* ])")
_ALL_T = bytes.maketrans(b"ACG", b"TTT")
_LONGEST_CACHED = 300
_LONGEST_TEXT = 15 * MAX_LENGTH
_WRITE_OUT = "write its bases, or [N8] for 8 unknown ones"


class Piece(NamedTuple):
    start: int
    end: int
    kind: str
    bases: str


class Oligo(NamedTuple):
    bases: str
    """From 5' to 3'. If there is a problem, only good enough to tell a sequence from other text."""
    pieces: list[Piece]
    """The parts of the text that carry bases, as they stand."""
    backward: bool
    """Written from 3' to 5'."""
    unknown_end: str
    """A modification at an end that is not in the table, and was taken for a label."""
    problem: tuple[int, str] | None
    """The index of the first thing that cannot be read, and why."""


def parse(text: str) -> Oligo:
    """Read one oligo. Nothing between two bases is dropped unless it is known to carry no base."""
    if len(text) > _LONGEST_CACHED:
        return _parse(text)
    # The oligos of an order differ in their runs of bases and share the rest, which is parsed once.
    outline = _RUN.sub(lambda run: run[0].encode().translate(_ALL_T).decode(), text)
    model, pieces = _parse_outline(outline), []
    if model.problem or model.unknown_end or model.backward:
        return _parse(text)
    for start, end, kind, bases in model.pieces:
        if text[start:end] != outline[start:end]:
            if kind != "letters":
                return _parse(text)
            bases = text[start:end]
        pieces.append(Piece(start, end, kind, bases))
    return Oligo("".join([piece.bases for piece in pieces]), pieces, False, "", None)


def _parse(text: str) -> Oligo:
    indent = len(text) - len(text.lstrip())
    plain = text.strip() if text.isascii() else text.strip().translate(_PLAIN_TYPE)
    if len(plain) > _LONGEST_TEXT:
        return Oligo("", [], False, "", (indent + _LONGEST_TEXT, "the text is too long for an oligo"))
    if _SMALL_CODES.fullmatch(plain):
        return Oligo(plain, [Piece(indent, indent + len(plain), "letters", plain)], False, "", None)
    tokens = [_piece(match) for match in re.finditer(_TOKEN, plain)]
    filled = [token for token in tokens if token.bases]
    first, last = (filled[0].start, filled[-1].start) if filled else (0, 0)
    letters = "".join(token.bases for token in filled).upper()
    sure = sum(map(letters.count, "ACGTU"))
    primes = [(start < first, "3" in plain[start:end]) for start, end, kind, _ in tokens if kind == "prime"]
    backward = bool(primes) and primes[0][0] == primes[0][1]  # a 3' before the bases, or only a 5' after them
    pieces, problems, unknown_end = [], [], ""
    for start, end, kind, bases in tokens:
        inside, modification = first < start < last, plain[start:end]
        if kind == SPACER and inside:
            bases = "N"
        elif kind == "stray" and modification in "-/→" and not inside and start > 0 and end < len(plain):
            continue  # it sets off a modification at an end
        elif kind == UNKNOWN and not inside and sure >= 8:
            unknown_end = unknown_end or modification
        elif kind in (UNKNOWN, PLACEHOLDER):
            cause = (
                "is not a known modification" if kind == UNKNOWN else "does not say which bases it stands for"
            )
            advice = (
                "write its bases, or [A/G] for a mix" if _ONE_OR_MORE.fullmatch(modification) else _WRITE_OUT
            )
            problems.append((start, f"{modification!r:.44} {cause}; {advice}"))
            bases = "?"
        elif (
            kind == "stray"
            or (kind in ("prime", "edge") and inside and not (end == last and filled[-1].kind == "sugar"))
            or (kind in _SHORTEST and (len(letters) < _SHORTEST[kind] or sure < 4))
        ):
            at = start + (kind == "run")
            problems.append((at, f"{text[indent + at]!r} is not a base"))
            bases = modification
        if bases:
            pieces.append(Piece(indent + start, indent + end, kind, bases))
    bases = "".join(piece.bases for piece in pieces)
    problems = problems or _joint_problems(plain, tokens)
    problem = (indent + problems[0][0], problems[0][1]) if problems else None
    return Oligo(bases[::-1] if backward else bases, pieces, backward, unknown_end, problem)


_parse_outline = lru_cache(maxsize=4096)(_parse)


def _piece(match: re.Match[str]) -> Piece:
    kind, text, bases = match.lastgroup or "", match[0], ""
    if kind == "letters":
        bases = text
    elif kind == "sugar":
        bases = text[-1]
    elif kind == "chain":
        kind = SPACER
    elif kind == "inosine":
        bases = "N"
    elif kind == "repeat":
        bases = _repeated(re.sub("[dmr](?=[A-Z])", "", match["unit"]), match["count"])
    elif kind == "run":
        bases = _repeated(match["base"], match["times"] or match["bare"])
    elif kind in ("enclosed", "word"):
        found = meaning(text) if kind == "word" else _enclosed(text, match.string)
        kind, bases = (found, "") if found in (LABEL, SPACER, UNKNOWN, PLACEHOLDER) else (kind, found)
    return Piece(match.start(), match.end(), kind, bases)


def _repeated(unit: str, count: str) -> str:
    """Cut off just past the limit on a word's length, which then refuses it."""
    return (unit.upper() * min(int(count[:9]), MAX_LENGTH + 1))[: MAX_LENGTH + 1]


def _enclosed(modification: str, oligo: str) -> str:
    """The bases of a modification in brackets or slashes, or else its meaning in the table."""
    name = (
        modification.strip("/") if "/" in (modification[0], modification[-1]) else modification[1:-1].strip()
    )
    if modification[0] in "[({<" and (bases := _bracketed(name, oligo)):
        return bases
    found = meaning(name) if len(name) <= 40 else PLACEHOLDER
    return PLACEHOLDER if found == UNKNOWN and _LIKE_BASES.search(name) else found


def _bracketed(name: str, oligo: str) -> str | None:
    """What brackets hold if it is no name: bases, a mix of them or a repeat."""
    letters = name.replace(" ", "").upper()
    if _HAND_MIXED.fullmatch(name) or f"({name}:" in oligo:  # IDT gives a mix its shares on first use
        return name[0] if name[:1] in IUPAC else UNKNOWN
    # [AG] may be one base or two. Several such are those of a regular expression.
    is_pattern = re.fullmatch("[ACGT]{2,3}", name) and len(_CLASS.findall(oligo)) > 1 and f"[{name}]" in oligo
    if _MIXED.fullmatch(letters) or (is_pattern and len(set(name)) == len(name)):
        return _CODES[frozenset(re.sub("[/,]", "", letters).replace("U", "T"))]
    if _REPEAT_OR_NAME.fullmatch(name):
        return UNKNOWN if name[0] == "C" else PLACEHOLDER
    if counted := _COUNTED.fullmatch(name):
        return _repeated(counted[1] or counted[4], counted[2] or counted[3])
    if _NUCLEOTIDES.fullmatch(name):
        return re.sub("[^ACGTU]", "", name)
    if not _LITERAL.fullmatch(letters) or (name.istitle() and len(name) > 1):
        return None
    one_of_them = 1 < len(letters) == len(set(letters) - {"N"})  # [AG] may be one base or two
    return PLACEHOLDER if one_of_them else letters


def _joint_problems(text: str, tokens: list[Piece]) -> list[tuple[int, str]]:
    """A dash joins the parts of one oligo, but not two indexes, nor a name and a sequence."""
    if not re.search("[-+_ ]", text):
        return []
    if (pair := _TWO_INDEXES.fullmatch(text)) and (
        len(pair[1]) == len(pair[3]) or max(len(pair[1]), len(pair[3])) <= 12
    ):
        return [(pair.start(2), f"{pair[2]!r} may join two sequences; part them, or remove it")]
    if re.search(rf"(?:{_LETTER}{{3}}-){{4}}", text) and not re.search(
        f"{_LETTER}{{4}}-{_LETTER}{{3}}", text
    ):
        return []  # in triplets, KAG is three bases
    modifications = [token for token in tokens if token.kind not in ("letters", "space", "joint")]
    for part in _SHORT_PART.finditer(text):
        if not _SURELY_BASES.fullmatch(part[0]) and not any(
            modification.start < part.end() and part.start() < modification.end
            for modification in modifications
        ):
            return [
                (part.start(), f"{part[0]!r} is not a known modification; remove it, or join it to the bases")
            ]
    return []


def several_oligos(text: str) -> list[str]:
    """The oligos of a text that clearly holds more than one, or else nothing."""
    if re.fullmatch("(?i)[ACGT]{6,}:[ACGT]{6,}", text):
        return text.split(":")
    parts = [part.strip() for part in _BETWEEN_OLIGOS.split(text)]
    whole = all(not oligo.problem and len(oligo.bases) >= 12 for oligo in map(parse, parts))
    return parts if whole and len(parts) > 1 else []


def pinned_bases(written: str) -> dict[int, str]:
    """By position, the bases that are modifications themselves, such as /3ddC/ or a spacer's N."""
    oligo, pinned, position = parse(written), {}, 0
    for piece in oligo.pieces:
        if piece.kind not in ("letters", "sugar") and len(piece.bases) == 1:
            place = len(oligo.bases) - 1 - position if oligo.backward else position
            pinned[place] = piece.bases.upper().replace("U", "T")
        position += len(piece.bases)
    return pinned


def with_bases(written: str, bases: str) -> str:
    """The same modifications around new bases. A repeat or pinned base that changes is spelled out."""
    oligo = parse(written)
    if oligo.problem or len(oligo.bases) != len(bases):
        raise ValueError(f"{written!r} is not an oligo of {len(bases)} bases")
    rest, parts, done = bases[::-1] if oligo.backward else bases, [], 0
    for start, end, kind, old in oligo.pieces:
        new, rest = rest[: len(old)], rest[len(old) :]
        if new != old.upper().replace("U", "T"):
            sugar = written[start : end - 1] if kind == "sugar" else ""
            parts += [written[done:start], sugar, new.replace("T", "U") if sugar in ("r", "m", "f") else new]
            done = end
    # New letters can change how their neighbours read. Then lose modifications, and never bases.
    inner = bases[::-1] if oligo.backward else bases
    ends_only = written[: oligo.pieces[0].start] + inner + written[oligo.pieces[-1].end :]
    for text in ("".join(parts) + written[done:], ends_only):
        if not (again := parse(text)).problem and again.bases.upper().replace("U", "T") == bases:
            return text
    return bases
