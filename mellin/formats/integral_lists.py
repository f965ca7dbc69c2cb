"""Lists of integrals and of equations between them, as Kira's users write them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dmod.arithmetic.rational import RationalFunction
from dmod.runtime.errors import InputError, located, quoted
from dmod.runtime.resources import checkpoint
from mellin.families.integrals import NamedIntegral, read_indices
from mellin.families.kinematics import read_expression
from mellin.formats.documents import checked_list, read_json, read_text

MAX_LIST_BYTES = 100_000_000

_NAME = r"[^\W\d]\w*"
_INDICES = r"[-−+0-9,\s]*"
INTEGRAL_CALL = rf"(?P<name>{_NAME})\s*(?:\[(?P<square>{_INDICES})\]|\((?P<round>{_INDICES})\))"
_LIST = rf"""(?:-\s+)?\[\s*(?:["']?(?P<first>{_NAME})["']?\s*,)?(?P<listed>{_INDICES})\]"""
_INTEGRAL = re.compile(f"{INTEGRAL_CALL}|{_LIST}")
# How FIRE, LiteRed with AMFlow, and FeynCalc write an integral.
_FOREIGN = re.compile(
    rf"""(?:\bG\s*\[|\{{)\s*(?P<problem>[0-9]{{1,9}})\s*,\s*\{{(?P<a>{_INDICES})\}}\s*[\]}}]
      | \bj\s*\[\s*(?P<basis>{_NAME})\s*,(?P<b>{_INDICES})\]
      | \b(?:GLI|BL)\s*\[\s*"?(?P<topology>{_NAME})"?\s*,\s*\{{(?P<c>{_INDICES})\}}\s*\]""",
    re.VERBOSE,
)
_SEPARATORS = re.compile(r"[\s,;{}]*")
_BARE_LINE = re.compile(r"^[ \t]*([-−+]?[0-9][-−+0-9, \t]*?)[ \t]*$", re.MULTILINE)
_COMMENT = re.compile(r"#[^\n]*|\(\*.*?\*\)", re.DOTALL)


def problem_name(number: int) -> str:
    """The family's name in an integral of FIRE's problem with this number."""
    return f"problem{number}"


def in_own_notation(text: str) -> str:
    """With name[1,1] for each G[1,{1,1}], {1,{1,1}}, j[name,1,1] and GLI[name,{1,1}]."""

    def rewritten(match: re.Match[str]) -> str:
        name = match["basis"] or match["topology"] or problem_name(int(match["problem"]))
        indices = match["a"] or match["b"] or match["c"] or ""
        return f"{name}[{indices}]" + "\n" * (match[0].count("\n") - indices.count("\n"))

    return _FOREIGN.sub(rewritten, text)


def integrals_within(text: str) -> list[NamedIntegral]:
    """Those in the notation of a Mathematica program, among any other text."""
    compact = re.sub(r"(?<=[-+]) ", "", text)
    written = [match[0] for match in _FOREIGN.finditer(compact) if not match["problem"]]
    return list(map(read_integral, written + re.findall(rf"\bG\s*\[{_INDICES}\]", compact)))


def read_integral(value: object) -> NamedIntegral:
    """One integral: indices, a pair of a name and indices, or text such as box[1,1,-2]."""
    if isinstance(value, str) and (match := _INTEGRAL.fullmatch(in_own_notation(value).strip())):
        return _matched(match)
    if isinstance(value, tuple | list) and len(value) == 2 and isinstance(value[1], tuple | list):
        name, indices = value
        if isinstance(name, str | None):
            return NamedIntegral(name, read_indices(indices))
    return NamedIntegral(None, read_indices(value))


def _matched(match: re.Match[str]) -> NamedIntegral:
    indices = match["square"] or match["round"] or match["listed"] or ""
    return NamedIntegral(match["name"] or match["first"], read_indices(indices))


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    lines = "\n".join(text.splitlines())
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), lines)


def read_integral_file(path: Path) -> list[NamedIntegral]:
    """The integrals in a file. Raises InputError, with the line, for anything else in it.

    They are written name[1,1,-2], name(1,1,-2), - [name,1,1,-2] or [1,1,-2], perhaps in a
    Mathematica list, or all as bare indices on lines of their own. A JSON list and the JSON of
    `dmod masters` will do too.
    """
    with located(quoted(path, 200)):
        text = read_text(path, MAX_LIST_BYTES)
        if re.match(r'\s*(\[\s*[\[{"]|\{\s*")', text):
            return _from_json(read_json(text))
        text = in_own_notation(without_comments(text))
        return list(_scanned(text if "[" in text else _BARE_LINE.sub(r"[\1]", text)))


def _scanned(text: str) -> Iterator[NamedIntegral]:
    place = 0
    while (place := _skipped(text, place)) < len(text):
        checkpoint()
        match = _INTEGRAL.match(text, place)
        try:
            if match is None:
                rest = text[place : place + 200].splitlines()[0]
                raise InputError(f"expected an integral such as box[1,1,-2], not {quoted(rest)}")
            yield _matched(match)
        except InputError as error:
            line = text.count("\n", 0, place) + 1
            raise InputError(f"line {line}: {error}") from None
        place = match.end()


def _skipped(text: str, place: int) -> int:
    match = _SEPARATORS.match(text, place)
    return match.end() if match else place


def _from_json(data: Any) -> list[NamedIntegral]:
    entries = checked_list(data.get("basis") if isinstance(data, dict) else data, "basis")
    pairs = ((e.get("family"), e.get("integral")) if isinstance(e, dict) else e for e in entries)
    return list(map(read_integral, pairs))


def read_equation_file(path: Path) -> list[list[tuple[NamedIntegral, RationalFunction]]]:
    """Sums that are zero: a line name[1,1]*(coefficient) for each term, and a blank line after each
    sum. Raises InputError, with the line, for anything else."""
    equations: list[list[tuple[NamedIntegral, RationalFunction]]] = [[]]
    with located(quoted(path, 200)):
        for number, line in enumerate(read_text(path, MAX_LIST_BYTES).splitlines(), 1):
            checkpoint()
            term = line.partition("#")[0]
            if not line.strip():
                equations.append([])
            elif term.strip():
                integral, _, coefficient = term.partition("*")
                with located(f"line {number}"):
                    value = read_expression(coefficient or "1", "the coefficient")
                    equations[-1].append((read_integral(integral), value))
    return list(filter(None, equations))
