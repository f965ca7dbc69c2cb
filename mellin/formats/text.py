"""Sums as plain text, and what the other writers of sums build on."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from dmod.arithmetic.rational import RationalFunction, factored_text
from dmod.syntax.alphabets import ascii_name
from dmod.syntax.printing import signed_sum
from mellin.formats.equations import PlainEquation, Shift


class Syntax(NamedTuple):
    """`call` is the integral with {} for its arguments, of which the first may be d."""

    call: str = "I({})"
    after_dimension: str = "; "
    times: str = "*"
    argument: Callable[[RationalFunction], str] = lambda value: str(value).replace(" ", "")
    coefficient: Callable[[RationalFunction], str] = factored_text

    def integral(
        self,
        indices: Sequence[RationalFunction],
        shift: Shift,
        dimensions: Sequence[RationalFunction] = (),
    ) -> str:
        """I(indices + shift), in the one dimension given, if any."""
        listed = ",".join(self.argument(n + k) for n, k in zip(indices, shift))
        before = "".join(self.argument(d) + self.after_dimension for d in dimensions)
        return self.call.replace("{}", before + listed)

    def summands(self, equation: PlainEquation) -> list[str]:
        """The right side, term by term."""
        right_dimension = equation.dimensions[1:]  # empty if the equation names none
        return [
            self._factor(coefficient) + self.integral(equation.indices, shift, right_dimension)
            for shift, coefficient in equation.terms
        ]

    def sides(self, equation: PlainEquation) -> tuple[str, list[str]]:
        """The left side, and the summands of the right."""
        left = "0"
        if equation.left is not None:
            left_dimension = equation.dimensions[:1]
            left = self.integral(equation.indices, equation.left, left_dimension)
        return left, self.summands(equation)

    def _factor(self, coefficient: RationalFunction) -> str:
        if coefficient == 1:
            return ""
        if coefficient == -1:
            return "-"
        return self.coefficient(coefficient) + self.times


def lines_of(summands: Sequence[str], width: int = 90) -> list[str]:
    """A sum in lines that break before a sign."""
    lines = [signed_sum(summands[:1])]
    for summand in summands[1:]:
        signed = signed_sum(["0", summand]).removeprefix("0 ")  # "+ term" or "- term"
        if len(lines[-1]) + len(signed) < width:
            lines[-1] += f" {signed}"
        else:
            lines.append(signed)
    return lines


def new_names(
    names: Iterable[str], spelled: Callable[[str], str], reserved: Sequence[str] = ()
) -> tuple[dict[str, str], list[str]]:
    """The ASCII names that a language takes for those that it does not, and a note on them."""
    names = sorted(names)
    taken = {*names, *reserved}
    changes = {}
    for name in names:
        new = spelled(ascii_name(name))
        if new != name or name in reserved:
            while new in taken:
                new += "x"
            taken.add(new)
            changes[name] = new
    listed = ", ".join(f"{name} is written {new}" for name, new in changes.items())
    return changes, [f"renamed: {listed}"] if changes else []


def renamed(
    equations: Sequence[PlainEquation], spelled: Callable[[str], str], reserved: Sequence[str] = ()
) -> tuple[list[PlainEquation], list[str]]:
    """The equations with `new_names`, and its note."""
    names = {name for equation in equations for name in equation.symbols()}
    changes, notes = new_names(names, spelled, reserved)
    return [equation.renamed(changes) if changes else equation for equation in equations], notes


def right_side(equation: PlainEquation) -> str:
    """The sum on the right as one line of text."""
    return signed_sum(Syntax().summands(equation))


def write(equations: Sequence[PlainEquation], notes: Sequence[str]) -> str:
    """One equation after another, in lines of limited width, after the notes as comments."""
    lines = [f"# {note}" for note in notes]
    for equation in equations:
        left, summands = Syntax().sides(equation)
        lines.append(f"{left} = " + "\n    ".join(lines_of(summands)))
    return "\n".join(lines)
