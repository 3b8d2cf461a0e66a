"""What the words in a table's header, and in place of a sequence, mean."""

import re
from functools import lru_cache


def _vocabulary(words: str) -> frozenset[str]:
    """Without the s of a plural."""
    return frozenset(word.removesuffix("s") if len(word) > 3 else word for word in words.split())


_SEQUENCE = _vocabulary(
    """sequence seq sequenz séquence secuencia sequenza 序列 配列 oligo oligonucleotide primer probe barcode
    bc index indices tag word codeword strand adapter adaptor spacer protospacer guide grna sgrna crrna
    dna rna nucleotide base forward reverse fwd fw rev rv sense antisense i7 i5 umi readout target 5' 3'"""
)
_FILLERS = _vocabulary(
    "to of the for and in from f r nt left right top bottom full pcr qpcr complement orientation"
)
_NAME = _vocabulary("name nom nombre nome naam bezeichnung 名称 名前")
_ID = _vocabulary("id identifier label designation")
_SUBJECT = _vocabulary("gene sample symbol code locus assay construct marker")
_REMARK = _vocabulary(
    "note comment remark description purpose source mod modification dye quencher purification scale"
)
_TEMPLATE = _vocabulary("amplicon product template context target")
_FEATURE = _vocabulary("repeat motif ssr pam pattern peptide protein ref alt")
_PRIMER = _vocabulary("primer oligo probe forward reverse")
_COMPLEMENT = _vocabulary("rc revcomp revcom complement complementary comp rev reverse antisense")
_POSITION = _vocabulary("well position plate pool lane")
NO_VALUE = re.compile(
    r"[-–—._/?:;,*\"\\ ]+|n[/.]?[ad]\.?|nan|none|null|empty|blank|no ?index|unknown|proprietary|not \w+",
    re.IGNORECASE,
)
SPREADSHEET_ERROR = re.compile(r"#(?:[¡¿]?[^\Wa-z]+(?:/0)?[!?]|N/?[ADV])")
SUMMARY = re.compile(r"(?:grand |sub)?totals?\b.*|sum|mean|average", re.IGNORECASE)
BACKWARD = re.compile(r"(?<![\d.])3 ?['’′`´] ?(?:to|[-–—→>]+) ?5 ?['’′`´]")
_KIT = re.compile(
    r"(?i)(?:barcode|index|bc|[nr]b|ud[ip]|[adns](?=[57]\d\d))[-_ ]?\d{1,4}|SI[-_]\w{2,3}[-_][A-Z]\d\d?"
)
UNIT = re.compile(r"\(.*\)|\[.*\]")


@lru_cache(maxsize=4096)
def _words(text: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub("[’′`´]", "'", text[:200])).casefold()
    return _vocabulary(" ".join(re.findall(r"\bi[57]|[35]'|[^\W\d_]+", spaced.replace("_", " "))))


def key(text: str) -> str:
    """Equal for headings that differ only in case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", text).casefold()


def role(text: str) -> frozenset[str]:
    """What 'Forward name' and 'Forward primer sequence' have in common."""
    return _words(text) - _NAME - _ID - {"sequence", "seq", "primer", "oligo", "to", "5'", "3'"}


def is_name(text: str) -> bool:
    return bool(_words(text) & (_NAME | _ID))


def is_sequence(text: str) -> bool:
    """It speaks of sequences, like 'Primer used (5'→3')'."""
    return bool(_words(text) & _SEQUENCE) and not is_name(text)


def is_only_sequence(text: str) -> bool:
    """It speaks of nothing else, unlike 'primer pending'."""
    return is_sequence(text) and _words(text) <= _SEQUENCE | _FILLERS


def is_about_something_else(text: str) -> bool:
    """Such a column is not read as DNA while another is there to read."""
    return is_name(text) or (bool(_words(text) & (_SUBJECT | _REMARK)) and not is_sequence(text))


def is_template(text: str) -> bool:
    """It speaks of what oligos amplify, bind or encode, like 'Amplicon sequence'."""
    words = _words(text)
    return is_feature(text) or (bool(words & _TEMPLATE) and not words & _PRIMER)


def is_feature(text: str) -> bool:
    """It speaks of no molecule of DNA, like 'Peptide' or 'PAM sequence', and unlike 'Guide with PAM'."""
    words = _words(text)
    feature = bool(words & _FEATURE) or words >= {"amino", "acid"}
    return feature and words & _SEQUENCE <= {"sequence", "seq", "5'", "3'"}


def is_primer(text: str) -> bool:
    return bool(_words(text) & _PRIMER)


def is_pair(text: str) -> bool:
    """It promises two oligos in a cell, like 'Primers (F/R)'."""
    words = _words(text)
    both = words & {"forward", "fwd", "fw", "f"} and words & {"reverse", "rev", "rv", "r"}
    return bool(both) or words >= {"primer", "pair"} or words >= {"sense", "antisense"}


def is_complement(text: str) -> bool:
    return bool(_words(text) & _COMPLEMENT)


def name_rank(text: str) -> int:
    """How good a column with this heading is as a source of names, from 0 to 5; an unknown one has 2."""
    words = _words(text)
    ranks = ((_REMARK, 0), (_POSITION, 1), (_NAME, 5), (_ID, 4), (_SUBJECT | _SEQUENCE, 3))
    return next((rank for vocabulary, rank in ranks if words & vocabulary), 2)


def kit_advice(text: str) -> str:
    """What to say if the name of a kit's barcode stands in place of its sequence."""
    kit = "a 10x index set" if text[:2].upper() == "SI" else "a kit's barcode"
    return (
        f"{text} is the name of {kit}; put in the sequences from the kit's table"
        if _KIT.fullmatch(text)
        else ""
    )
