"""The symbolic power f^s that annihilators and b-functions are about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq_mpoly

from dmod.errors import InputError
from dmod.operators import Operator
from dmod.primes import generator
from dmod.rational import Polynomial, RationalFunction, rational
from dmod.rings import fresh_name
from dmod.weyl import WeylAlgebra, algebra_beside

Point = Mapping[str, RationalFunction]


def generic_point(parameters: Sequence[str], seed: int, subject: object) -> Point:
    """Distinct four-digit integers: special values are unlikely, and coefficients stay short."""
    values = generator(seed, "point", subject).sample(range(1000, 10000), len(parameters))
    return dict(zip(parameters, map(rational, values)))


def point_text(point: Point) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


class Power(NamedTuple):
    """f^s, in the algebra whose first parameter is s. `point` fixed f's own parameters."""

    f: Polynomial
    algebra: WeylAlgebra
    point: Point

    @classmethod
    def of(
        cls, f: object, variables: Iterable[object] | str | None, seed: int, symbolic: bool = False
    ) -> Power:
        given = Polynomial(f, variables)
        if not given:
            raise InputError("the polynomial is zero, so it has no powers f^s")
        exponent = fresh_name("s", {*given.variables, *given.symbols})
        fixed, point = given, {}
        while not symbolic and fixed.parameters:
            point = dict(generic_point(given.parameters, seed, given))
            if given.denominator.substitute(point) and given.numerator.substitute(point):
                fixed = given.substitute(point)
            seed += 1
        return cls(fixed, algebra_beside(fixed.variables, (exponent, *fixed.parameters)), point)

    @property
    def exponent(self) -> str:
        return self.algebra.parameters[0]

    @property
    def terms(self) -> fmpq_mpoly:
        """f in the algebra's ring, without any denominator in the parameters."""
        return self.f.numerator._in(self.algebra._context)

    def is_killed_by(self, operator: Operator) -> bool:
        return operator.annihilates(self.f, self.exponent)


def remarks(algebra: WeylAlgebra, point: Point) -> list[str]:
    """What a reader of a result must know about its point and its names."""
    lines = [f"at the generic point {point_text(point)}"] if point else []
    if algebra.parameters[0] != "s":
        lines.append(f"the exponent is {algebra.parameters[0]}, as s is taken")
    if algebra.derivatives != tuple(f"D{x}" for x in algebra.variables):
        lines.append(f"the derivatives are {', '.join(algebra.derivatives)}")
    return lines
