"""The formats of an ordinary differential operator, and the writer of each, which takes a note."""

from collections.abc import Callable

from dmod.weyl.fractions import RationalOperator
from mellin.formats import form, latex, mathematica, text

OPERATOR_WRITERS: dict[str, Callable[[RationalOperator, str], str]] = {
    "text": text.write_operator,
    "latex": latex.write_operator,
    "mathematica": mathematica.write_operator,
    "form": form.write_operator,
}
