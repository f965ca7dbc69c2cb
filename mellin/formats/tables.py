"""Reduction tables in each language, and equations in Kira's format for user-defined systems."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from dmod.arithmetic.factored import Factored
from dmod.arithmetic.rational import RationalFunction
from dmod.runtime.resources import checkpoint
from dmod.syntax.alphabets import latex_name
from mellin.families.integrals import NamedIntegral, integral_text
from mellin.formats import mathematica
from mellin.formats.text import lines_of, new_names


class TableRow(NamedTuple):
    """An integral as a sum of masters."""

    integral: NamedIntegral
    terms: Sequence[tuple[NamedIntegral, Factored]]


class PlainTable(NamedTuple):
    """`families` has the name of each, or None, and `symbols` those of the coefficients. `calls`
    has, for a family that comes from a script, its program's notation and its number of indices."""

    rows: Sequence[TableRow]
    families: Sequence[str | None]
    symbols: Sequence[str]
    notes: Sequence[str] = ()
    calls: Mapping[str | None, tuple[str, int]] = {}


def _own_call(integral: NamedIntegral, table: PlainTable) -> str | None:
    """The integral as its program writes it, without the zeros of numerators that were added."""
    if integral.family not in table.calls:
        return None
    call, size = table.calls[integral.family]
    indices = integral.indices if any(integral.indices[size:]) else integral.indices[:size]
    return call.format(",".join(map(str, indices)))


def kira_name(family: str | None) -> str:
    """A family's name as Kira takes it."""
    if family and re.fullmatch("[A-Za-z][A-Za-z0-9_]*", family):
        return family
    plain = "".join(c for c in family or "" if c.isascii() and c.isalnum())
    return plain if plain[:1].isalpha() else f"family{plain}"


class TableNames:
    """The names of a table's families and symbols in one language."""

    def __init__(
        self,
        table: PlainTable,
        call: str,
        head: Callable[[str | None], str] = kira_name,
        spelled: Callable[[str], str] = str,
        reserved: Sequence[str] = (),
    ) -> None:
        self._call = call
        self.heads: dict[str | None, str] = {}
        for family in table.families:
            name = head(family)
            while name in (*self.heads.values(), *table.symbols, *reserved):
                name += "x"
            self.heads[family] = name
        self.changes, notes = new_names(table.symbols, spelled, reserved)
        self.notes = ["".join(filter(str.isprintable, note)) for note in (*table.notes, *notes)]

    def integral(self, integral: NamedIntegral) -> str:
        checkpoint()
        return self._call.format(self.heads[integral.family], ",".join(map(str, integral.indices)))

    def renamed(self, text: str) -> str:
        if not self.changes:
            return text
        return re.sub(r"[^\W\d]\w*", lambda name: self.changes.get(name[0], name[0]), text)


def summand(coefficient: str, integral: str, times: str = "*") -> str:
    """The product, without a factor of one."""
    if coefficient in ("1", "-1"):
        return coefficient.removesuffix("1") + integral
    return coefficient + times + integral


def plain_head(family: str | None) -> str:
    """An underscore is a pattern to Mathematica, and is reserved in FORM."""
    name = kira_name(family).replace("_", "x") if family else "int"
    return "v" + name if re.fullmatch("[CDEIKNO]", name) else name


class MathematicaNames(TableNames):
    """A script's own names stay as they are."""

    def __init__(self, table: PlainTable) -> None:
        def spelled(name: str) -> str:
            return name if table.calls and name.isalnum() else mathematica.spelled(name)

        super().__init__(table, "{}[{}]", plain_head, spelled)
        self._table = table

    def integral(self, integral: NamedIntegral) -> str:
        return _own_call(integral, self._table) or super().integral(integral)


def write_text(table: PlainTable) -> str:
    """One equation after another, after the notes as comments."""

    def named(integral: NamedIntegral) -> str:
        checkpoint()
        return _own_call(integral, table) or integral_text(
            kira_name(integral.family) if table.families[1:] else "I", integral.indices
        )

    lines = [f"# {note}" for note in table.notes]
    for integral, terms in table.rows:
        summands = [summand(coefficient.text(), named(master)) for master, coefficient in terms]
        lines.append(f"{named(integral)} = " + "\n    ".join(lines_of(summands)))
    return "\n".join(lines)


def write_mathematica(table: PlainTable) -> str:
    """A list of rules."""
    names = MathematicaNames(table)
    rules = []
    for integral, terms in table.rows:
        summands = [summand(names.renamed(c.text()), names.integral(master)) for master, c in terms]
        rules.append(f"  {names.integral(integral)} -> " + "\n    ".join(lines_of(summands)))
    return "\n".join([*map(mathematica.comment, names.notes), "{", ",\n".join(rules), "}"])


def write_form(table: PlainTable) -> str:
    """Declarations, and a procedure `reduce` that applies the table. Coefficients are in `rat`."""
    names = TableNames(table, "{}({})", plain_head, lambda name: name.replace("_", "x"), ["rat"])
    lines = [f"* {note}" for note in names.notes]
    if table.symbols:
        lines.append(f"Symbols {', '.join(map(names.renamed, table.symbols))};")
    lines += [f"CFunctions {', '.join(names.heads.values())}, rat;", "PolyRatFun rat;"]
    lines.append("#procedure reduce")
    for integral, terms in table.rows:
        lines.append(f"id {names.integral(integral)} =" + ("" if terms else " 0"))
        for master, coefficient in terms:
            top, bottom = map(names.renamed, coefficient.parts())
            lines.append(f"  + {names.integral(master)}*rat({top}, {bottom})")
        lines[-1] += ";"
    return "\n".join([*lines, "#endprocedure"])


def write_latex(table: PlainTable) -> str:
    """An align* environment, for amsmath."""
    names = TableNames(
        table, "{}({})", lambda f: latex_name(kira_name(f)) if table.families[1:] else "I"
    )
    rows = []
    for integral, terms in table.rows:
        summands = [summand(c.text(latex=True), names.integral(m), r"\, ") for m, c in terms]
        right = " \\\\\n  &\\quad ".join(lines_of(summands, width=130))
        rows.append(f"{names.integral(integral)} &= {right}")
    body = " \\\\\n".join(rows) or "{}"
    return "\n".join(
        [*(f"% {note}" for note in names.notes), r"\begin{align*}", body, r"\end{align*}"]
    )


def _solved_rows(table: PlainTable) -> list[TableRow]:
    """Kira writes no rule for a master."""
    return [row for row in table.rows if [master for master, _ in row.terms] != [row.integral]]


def _compact(names: TableNames, text: str) -> str:
    return names.renamed(text).replace(" ", "")


def write_kira_mathematica(table: PlainTable) -> str:
    """As kira2math writes it."""
    names = TableNames(table, "{}[{}]")
    rules = []
    for integral, terms in _solved_rows(table):
        summands = [f" + {names.integral(m)}*({_compact(names, c.text())})" for m, c in terms]
        rules.append("\n".join([f"{names.integral(integral)} -> ", *(summands or [" + 0"])]))
    return "\n".join(["{", "\n,\n".join(rules), "}"])


def write_kira_form(table: PlainTable) -> str:
    """As kira2form writes it."""
    names = TableNames(table, "{}({})")
    lines = []
    for integral, terms in _solved_rows(table):
        lines.append(f"id {names.integral(integral)} = ")
        for master, coefficient in terms:
            top, bottom = (_compact(names, part) for part in coefficient.parts())
            value = top if bottom == "1" else f"num({top})*den({bottom})"
            lines.append(f" + {names.integral(master)}*({value})")
        lines += [";", ""] if terms else [" + 0", ";", ""]
    return "\n".join(lines)


def write_kira_equations(table: PlainTable) -> str:
    """Each rule as an equation of a user-defined system."""
    equations = []
    for integral, terms in _solved_rows(table):
        equations.append([(integral, "-1"), *((master, c.text()) for master, c in terms)])
    return write_system(table, equations)


def write_system(
    table: PlainTable, equations: Iterable[Iterable[tuple[NamedIntegral, RationalFunction | str]]]
) -> str:
    """Equations between the table's integrals: a term on each line, and a blank line after each."""
    names = TableNames(table, "{}[{}]")
    lines = []
    for terms in equations:
        lines += [
            f"{names.integral(integral)}*({_compact(names, str(c))})" for integral, c in terms
        ]
        lines.append("")
    return "\n".join(lines)


WRITERS = {
    "text": write_text,
    "latex": write_latex,
    "mathematica": write_mathematica,
    "form": write_form,
    "kira": write_kira_mathematica,
    "kira-form": write_kira_form,
    "kira-equations": write_kira_equations,
}
