"""The formats of a system of differential equations, and the writer of each."""

from collections.abc import Callable

from mellin.formats import form, latex, mathematica, text
from mellin.formats.plain import PlainSystem, SparseMatrix
from mellin.formats.vocabulary import Vocabulary

BARE_WRITERS = {
    "canonica": mathematica.write_matrices,
    "libra": mathematica.write_matrix,
    "fuchsia": mathematica.write_matrix,
}
SYSTEM_WRITERS: dict[str, Callable[[PlainSystem], str]] = {
    "text": text.write_system,
    "latex": latex.write_system,
    "mathematica": mathematica.write_system,
    "form": form.write_system,
    **BARE_WRITERS,
}


def mathematica_names(system: PlainSystem) -> Vocabulary:
    """The names in bare matrices. These have no comments, so its notes start with the system's."""
    names = mathematica.matrix_vocabulary(system)
    names.notes = [*system.names.notes, *names.notes]
    return names


def dense_rows(matrix: SparseMatrix) -> list[list[str]]:
    """Each entry as text."""
    return [[row[j].text() if j in row else "0" for j in range(len(matrix))] for row in matrix]
