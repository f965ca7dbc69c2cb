"""Matrices that act on a basis of integrals, in each language."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from dmod.arithmetic.factored import Factored
from dmod.runtime.errors import InputError
from dmod.syntax.alphabets import latex_name
from dmod.syntax.printing import signed_sum
from mellin.families.integrals import NamedIntegral
from mellin.formats import mathematica
from mellin.formats.tables import (
    MathematicaNames,
    PlainTable,
    TableNames,
    kira_name,
    plain_head,
    summand,
)
from mellin.formats.text import lines_of

SparseMatrix: TypeAlias = Sequence[Mapping[int, Factored]]  # each row's entries, by column


class PlainSystem(NamedTuple):
    """`derivatives` has a matrix for each symbol, and `shifts` one for each step in d. `names` is
    a table without rows, for its families, symbols and notes."""

    basis: Sequence[Sequence[tuple[NamedIntegral, Factored]]]
    derivatives: Mapping[str, SparseMatrix]
    shifts: Mapping[int, SparseMatrix]
    dimension: str
    names: PlainTable


def _sum(terms: Sequence[tuple[str, str]], times: str = "*") -> list[str]:
    return [summand(coefficient, name, times) for name, coefficient in terms]


def write_text(system: PlainSystem) -> str:
    """The basis as F1, F2, ..., and then one equation after another."""
    several = bool(system.names.families[1:])
    names = TableNames(system.names, "{}({})", lambda f: kira_name(f) if several else "I")
    stem = "F"
    while any(name.startswith(stem) for name in system.names.symbols):
        stem += "_"
    lines = [f"# {note}" for note in system.names.notes]
    for k, element in enumerate(system.basis, 1):
        terms = [(names.integral(integral), c.text()) for integral, c in element]
        lines.append(f"{stem}{k} = {signed_sum(_sum(terms))}")
    sides = [(f"d{stem}{{}}/d{x}", matrix) for x, matrix in system.derivatives.items()]
    sides += [(f"{stem}{{}}({system.dimension}{k:+})", m) for k, m in system.shifts.items()]
    for left, matrix in sides:
        for k, row in enumerate(matrix, 1):
            terms = [(f"{stem}{j + 1}", c.text()) for j, c in row.items()]
            lines.append(f"{left.format(k)} = " + "\n    ".join(lines_of(_sum(terms))))
    return "\n".join(lines)


def write_latex(system: PlainSystem) -> str:
    """An align* environment, for amsmath."""
    several = bool(system.names.families[1:])
    names = TableNames(
        system.names, "{}({})", lambda f: latex_name(kira_name(f)) if several else "I"
    )
    equations = []
    for k, element in enumerate(system.basis, 1):
        terms = [(names.integral(integral), c.text(latex=True)) for integral, c in element]
        equations.append((f"F_{{{k}}}", terms))
    d = latex_name(system.dimension)
    sides = [(rf"\partial_{{{latex_name(x)}}} ", "", m) for x, m in system.derivatives.items()]
    sides += [("", f"({d}{k:+})", matrix) for k, matrix in system.shifts.items()]
    for before, after, matrix in sides:
        for k, row in enumerate(matrix, 1):
            terms = [(f"F_{{{j + 1}}}", c.text(latex=True)) for j, c in row.items()]
            equations.append((f"{before}F_{{{k}}}{after}", terms))
    rows = [
        f"{left} &= " + " \\\\\n  &\\quad ".join(lines_of(_sum(terms, r"\, "), width=130))
        for left, terms in equations
    ]
    comments = [f"% {note}" for note in names.notes]
    return "\n".join([*comments, r"\begin{align*}", " \\\\\n".join(rows) or "{}", r"\end{align*}"])


def _shift_name(step: int) -> str:
    return "raising" if step < 0 else "lowering"


def write_form(system: PlainSystem) -> str:
    """Local expressions: `basis1`, ... in the integrals, and `diff1n1`, ... in `F(1)`, ..."""
    size = len(system.basis)
    labels = {f"diff{{}}n{k}": m for k, m in enumerate(system.derivatives.values(), 1)}
    labels |= {_shift_name(step) + "{}": matrix for step, matrix in system.shifts.items()}
    taken = [label.format(k + 1) for label in (*labels, "basis{}") for k in range(size)]
    names = TableNames(
        system.names, "{}({})", plain_head, lambda x: x.replace("_", "x"), ["rat", "F", *taken]
    )
    variables = ", ".join(map(names.renamed, system.derivatives))
    lines = [f"* {note}" for note in names.notes]
    lines.append(f"* F(i) is basisi, and diffinj its derivative by symbol j of: {variables}")
    if system.names.symbols:
        lines.append(f"Symbols {', '.join(map(names.renamed, system.names.symbols))};")
    lines += [f"CFunctions {', '.join(names.heads.values())}, F, rat;", "PolyRatFun rat;"]

    def define(name: str, terms: Sequence[tuple[str, Factored]]) -> None:
        lines.append(f"Local {name} =" + ("" if terms else " 0"))
        lines.extend(f"  + {f}*rat({names.renamed(', '.join(c.parts()))})" for f, c in terms)
        lines[-1] += ";"

    for k, element in enumerate(system.basis, 1):
        define(f"basis{k}", [(names.integral(integral), c) for integral, c in element])
    for label, matrix in labels.items():
        for k, row in enumerate(matrix, 1):
            define(label.format(k), [(f"F({j + 1})", c) for j, c in row.items()])
    return "\n".join([*lines, ".sort"])


def mathematica_names(system: PlainSystem) -> TableNames:
    """The names in Mathematica's formats, with notes on any that had to change."""
    return MathematicaNames(system.names)


def dense_rows(matrix: SparseMatrix) -> list[list[str]]:
    """Each entry as text."""
    return [[row[j].text() if j in row else "0" for j in range(len(matrix))] for row in matrix]


def _matrix(matrix: SparseMatrix, names: TableNames) -> str:
    rows = ("{" + names.renamed(", ".join(row)) + "}" for row in dense_rows(matrix))
    return "{" + ",\n ".join(rows) + "}"


def write_mathematica(system: PlainSystem) -> str:
    """A list of rules, for "basis", for each symbol, and for "raising" and "lowering"."""
    names = mathematica_names(system)
    elements = [
        signed_sum(_sum([(names.integral(i), names.renamed(c.text())) for i, c in element]))
        for element in system.basis
    ]
    rules = ['"basis" -> {' + ", ".join(elements) + "}"]
    rules += [f"{names.renamed(x)} -> {_matrix(m, names)}" for x, m in system.derivatives.items()]
    rules += [f'"{_shift_name(k)}" -> {_matrix(m, names)}' for k, m in system.shifts.items()]
    return "\n".join([*map(mathematica.comment, names.notes), "{", ",\n".join(rules), "}"])


def write_matrices(system: PlainSystem) -> str:
    """The bare list of the derivatives' matrices."""
    if system.shifts:
        raise InputError("bare matrices have no place for the dimension shifts")
    names = mathematica_names(system)
    return "{" + ",\n".join(_matrix(m, names) for m in system.derivatives.values()) + "}"


def write_matrix(system: PlainSystem) -> str:
    """The bare matrix of the only derivative."""
    if len(system.derivatives) != 1:
        raise InputError(
            f"this format holds one matrix; choose among {', '.join(system.derivatives)}"
        )
    return write_matrices(system)[1:-1]


BARE_WRITERS = {"canonica": write_matrices, "libra": write_matrix, "fuchsia": write_matrix}
SYSTEM_WRITERS: dict[str, Callable[[PlainSystem], str]] = {
    "text": write_text,
    "latex": write_latex,
    "mathematica": write_mathematica,
    "form": write_form,
    **BARE_WRITERS,
}
