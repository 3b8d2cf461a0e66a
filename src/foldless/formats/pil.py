"""PIL, the text in which Pepper, Peppercorn, Piperine and KinDA describe a system of strands."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from foldless.errors import InputError
from foldless.sequences.system import NAME, Draft, System, starred
from foldless.sequences.words import reverse_complement

MOST_BYTES = 5_000_000
_DOMAIN = re.compile(rf"(?:sequence|length|domain)\s+({NAME}\*?)\s*[=:]([^:=]*)(?:[=:]\s*(\d{{1,9}}))?")
_GROUP_WORDS = ("sup-sequence", "super-sequence", "supersequence")
_ROW = re.compile(rf"[\w-]+\s+(?:\[([^\]]*)\]\s*)?({NAME})\s*[=:]([^:=]*)(?:[=:](.*))?")
_KERNEL = re.compile(rf"({NAME})\s*=([^@]*)(?:@.*)?")
_KERNEL_ITEM = re.compile(rf"({NAME})\^?(\*?)(\(?)|\S")
_WITHOUT_SEQUENCES = ("kinetic", "reaction", "state", "macrostate", "noninteracting")
_NAMED_LENGTHS = {"short": 5, "long": 15}  # as Peppercorn has them
_OPENING = {")": "(", "]": "[", "}": "{", ">": "<"}


def is_pil(content: bytes) -> bool:
    """Whether it defines domains, and strands from them."""
    domain = rb"(?m)^[ \t]*(?:sequence|length|domain)[ \t]+[\w*-]+[ \t]*[=:]"
    strand = rb"(?m)^[ \t]*(?:(?:strand|structure|complex)[ \t][^\n=:]*[=:]|[\w-]+[ \t]*=)"
    return bool(re.search(domain, content[:100_000]) and re.search(strand, content[: MOST_BYTES + 1]))


def parse_pil(text: str, label: str) -> System:
    if len(text) > MOST_BYTES:
        raise InputError(f"{label} is past the limit of {MOST_BYTES // 10**6} MB for a system")
    parser, statements = _Parser(), list(_statements(text))
    # Domains first, since Peppercorn lets a complex come before them.
    for line, statement in sorted(statements, key=lambda one: not _DOMAIN.fullmatch(one[1])):
        with _at(f"{label}, line {line}"):
            parser.read(statement)
    for line, statement in statements:
        if _KERNEL.fullmatch(statement):
            parser.complexes[statement] = line
    # A strand that is a complex by itself takes that name.
    for statement in sorted(parser.complexes, key=lambda statement: "+" in statement.partition("@")[0]):
        with _at(f"{label}, line {parser.complexes[statement]}"):
            parser.read_kernel(statement)
    with _at(label):
        return System.of(parser.draft, text)


def format_pil(system: System) -> str:
    """The text that the system was read from, or else a new one, with its present sequences."""
    domains = system.domains
    if not system.source:
        lines = [f"sequence {name} = {bases} : {len(bases)}" for name, bases in domains.items()]
        for name, bases in system.strands.items():
            lines.append(f"strand {name} = {' '.join(system.parts[name])} : {len(bases)}")
        return "\n".join([*lines, ""])
    lines = system.source.split("\n")
    for line, statement in _statements(system.source):
        if match := _DOMAIN.fullmatch(statement):
            name, given = match[1], match[2].strip()
            bases = domains[name.removesuffix("*")]
            bases = reverse_complement(bases) if name.endswith("*") else bases
            if isinstance(_template(given), int):
                new = f"sequence {name} = {bases} : {len(bases)}"
            else:
                new = statement[: match.start(2)] + match[2].replace(given, bases) + statement[match.end(2) :]
            lines[line - 1] = lines[line - 1].replace(statement, new, 1)
    return "\n".join(lines)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error.with_flags}") from None


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each with its line. A ``complex`` may go over three lines, and is given as a ``structure``."""
    stripped = ((number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1))
    lines = ((number, line) for number, line in stripped if line)
    for number, line in lines:
        if match := re.match(rf"complex\s+({NAME})\s*[=:]", line):
            rest = line[match.end() :]
            for _ in range(2):
                rest += "" if re.search(r"[.(]", rest) else " " + next(lines, (0, ""))[1]
            cut = len(re.split(r"[.(]", rest)[0])
            line = f"structure {match[1]} = {rest[:cut]} : {rest[cut:]}"
        yield number, line


def _template(given: str) -> str | int:
    letters = "".join(given.split())
    return int(letters) if re.fullmatch(r"\d{1,9}", letters) else _NAMED_LENGTHS.get(letters, letters)


def _require_length(name: str, length: int, stated: str | None) -> None:
    """KinDA writes 0 for a length that it does not state."""
    if stated and (stated := stated.strip()).lstrip("0") not in ("", str(length)):
        raise InputError(f"{name:.60} has {length:,} bases, not {stated:.20}")


def _pairs(marks: str) -> Iterator[tuple[int, int]]:
    opened: dict[str, list[int]] = {mark: [] for mark in _OPENING.values()}
    for place, mark in enumerate(marks):
        if mark in opened:
            opened[mark].append(place)
        elif mark in _OPENING and opened[_OPENING[mark]]:
            yield opened[_OPENING[mark]].pop(), place
        elif mark != ".":
            raise InputError(f"the structure has a stray {mark!r}")
    if any(opened.values()):
        raise InputError("the structure leaves a bracket open")


class _Parser:
    def __init__(self) -> None:
        self.draft = Draft()
        self.complexes: dict[str, int] = {}
        self._written: dict[str, list[str]] = {}  # the references of each strand, groups not resolved
        self._known: set[tuple[str, ...]] = set()

    def read(self, statement: str) -> None:
        keyword, *rest = statement.split()
        if _KERNEL.fullmatch(statement) or keyword in _WITHOUT_SEQUENCES:
            return
        if match := _DOMAIN.fullmatch(statement):
            self._domain(*match.groups())
        elif keyword == "equal":
            self._equal(rest)
        elif keyword in ("strand", "structure", *_GROUP_WORDS) and (match := _ROW.fullmatch(statement)):
            options, name, items, last = match.groups()
            if keyword == "structure":
                self._structure(items.replace("+", " ").split(), "".join((last or "").split()).split("+"))
                return
            if options and options.strip().upper() == "RNA":
                raise InputError(f"strand {name:.60} is RNA, and the energy model is for DNA")
            (self._strand if keyword == "strand" else self.draft.add_group)(name, items.split())
            _require_length(name, len(self.draft.labels(items.split())), last)
        else:
            raise InputError(f"{statement!r:.60} is not a statement of PIL")

    def read_kernel(self, statement: str) -> None:
        """Such as ``gate = a t( b( + t* ) )``, where a bracket closes with the complement of its domain."""
        name, _, pattern = statement.partition("@")[0].partition("=")
        strands: list[list[str]] = [[]]
        opened: list[str] = []
        for item in _KERNEL_ITEM.finditer(pattern):
            if item[1]:
                strands[-1].append(item[1] + item[2])
                opened += strands[-1][-1:] if item[3] else []
            elif item[0] == "+":
                strands.append([])
            elif item[0] == ")" and opened:
                strands[-1].append(starred(opened.pop()))
            else:
                raise InputError(f"the complex has a stray {item[0]!r}")
        if opened:
            raise InputError("the complex leaves a bracket open")
        for number, references in enumerate(strands, 1):
            if tuple(self.draft.resolved(references)) not in self._known:
                wanted = name.strip() if len(strands) == 1 else f"{name.strip()}_{number}"
                names = (f"{wanted}_{again}" if again > 1 else wanted for again in count(1))
                self._strand(next(one for one in names if one not in self.draft.strands), references)

    def _domain(self, reference: str, given: str, stated: str | None) -> None:
        name, template = reference.removesuffix("*"), _template(given)
        if name != reference and isinstance(template, str):
            template = reverse_complement(template.upper().replace("U", "T"))
        if name != reference and name in self.draft.domains:  # Some files list the complements too.
            self.draft.add_domain(stand_in := f"{name}-star-{len(self.draft.domains)}", template)
            self._equal([name, stand_in])
            del self.draft.domains[stand_in]
        else:
            self.draft.add_domain(name, template)
        _require_length(name, len(self.draft.domains[name]), stated)

    def _strand(self, name: str, references: list[str]) -> None:
        self.draft.add_strand(name, references)
        self._written[name] = references
        self._known.add(tuple(self.draft.strands[name]))

    def _equal(self, references: list[str]) -> None:
        for other in references:
            first, second = self.draft.labels(references[:1]), self.draft.labels([other])
            what = f"{references[0]:.60} and {other:.60}"
            if len(first) != len(second):
                raise InputError(f"{what} cannot be equal, with {len(first)} and {len(second)} bases")
            for place, labels in enumerate(zip(first, second, strict=True), 1):
                self.draft.tie(*labels, f"base {place} of {what}")

    def _structure(self, names: list[str], marks: list[str]) -> None:
        """Its pairs are meant, so their bases are complements."""
        if len(names) != len(marks):
            raise InputError(f"the structure names {len(names)} strands, and its brackets show {len(marks)}")
        pieces: list[tuple[str, list[int]]] = []
        for name, own in zip(names, marks, strict=True):
            if name not in self.draft.strands:
                if name not in self.draft.groups and name not in self.draft.domains:
                    raise InputError(f"strand {name:.60} is not defined")
                self._strand(name, self.draft.groups.get(name, [name]))
            pieces += ((name, piece) for piece in self._pieces(name, len(own)))
        for left, right in _pairs("".join(marks)):
            (one, first), (other, second) = pieces[left], pieces[right]
            what = f"a base that pairs between {one:.60} and {other:.60}"
            if len(first) != len(second):
                raise InputError(f"the structure pairs domains of {len(first)} and {len(second)} bases")
            for label, partner in zip(first, reversed(second), strict=True):
                self.draft.tie(label, partner ^ 1, what)

    def _pieces(self, strand: str, marks: int) -> list[list[int]]:
        """The labels that each mark stands for: a base, or a domain."""
        labels = self.draft.labels(self.draft.strands[strand])
        if marks == len(labels):
            return [[label] for label in labels]
        for references in (self._written[strand], self.draft.strands[strand]):
            if marks == len(references):
                return [self.draft.labels([reference]) for reference in references]
        raise InputError(
            f"the structure has {marks:,} marks for {strand:.60}, "
            f"which has {len(self._written[strand])} domains and {len(labels)} bases"
        )
