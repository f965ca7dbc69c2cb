"""The Mellin dimension of an ideal, and of the module that a power G^s generates."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from dmod import rings
from dmod.annihilators import annihilator_generators, bounded_annihilators
from dmod.errors import InputError
from dmod.groebner.ideals import Ideal
from dmod.groebner.lifting import at_a_random_prime
from dmod.groebner.modular import Ring, modular_basis, pack_monomials
from dmod.groebner.staircase import standard_monomials
from dmod.operators import Operator
from dmod.powers import Power
from dmod.primes import DEFAULT_SEED, UnluckyPrime
from dmod.rational import Polynomial
from dmod.resources import report, within
from dmod.results import Certainty, Result, certainty_text
from dmod.rings import Exponents
from dmod.weyl import algebra_beside
from loesersabbah.euler.samples import Sample, at_lucky, family_samples, samples
from loesersabbah.localization.connection import Connection, attempts
from loesersabbah.localization.recurrences import ModularRecurrences
from mellin.families.family import Family
from mellin.sums import Shift


@dataclass(frozen=True, eq=False)
class MellinDimension(Result):
    """`dimension` may be math.inf. The monomials x^shift, for the shifts in `basis`, are a basis.
    The result compares equal to its dimension."""

    dimension: int | float
    basis: tuple[Shift, ...] | None
    certainty: Certainty
    seed: int

    def __int__(self) -> int:
        return int(self.dimension)

    def __eq__(self, other: object) -> bool:
        return self.dimension == getattr(other, "dimension", other)

    def __hash__(self) -> int:
        return hash(self.dimension)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"dimension": dimension_data(self.dimension)}

    def __str__(self) -> str:
        certainty = certainty_text(self.certainty, self.seed)
        return f"Mellin dimension {dimension_data(self.dimension)} ({certainty})"


def dimension_data(dimension: int | float) -> int | float | str:
    """JSON has no infinity."""
    return "infinite" if dimension == math.inf else dimension


def as_ideal(value: object) -> Ideal:
    value = getattr(value, "ideal", value) if not isinstance(value, Operator) else [value]
    if isinstance(value, Ideal):
        return value
    if isinstance(value, Sequence) and value and isinstance(value[0], Operator):
        return value[0].algebra.ideal(value)
    raise InputError("expected an ideal, an annihilator, or operators of one algebra")


def mellin_dimension(ideal: object, *, seed: int = DEFAULT_SEED) -> MellinDimension:
    """The dimension of the quotient by a left ideal, over the rational functions in the
    parameters and the x_i Dx_i. For a holonomic ideal it is finite, and is the Euler
    characteristic on the torus (Loeser and Sabbah 1991)."""
    given = as_ideal(ideal)
    if given.algebra.modulus:
        raise InputError("the Mellin dimension is for ideals over Q")
    source = samples(given.algebra.parameters, seed, "mellin dimension", given)
    connection = at_lucky(source, lambda sample: localized(given, sample))
    if connection is None:
        return MellinDimension(math.inf, None, "probable", seed)
    return MellinDimension(len(connection.basis), connection.basis, "probable", seed)


def localized(ideal: Ideal, sample: Sample, finite: bool = False) -> Connection | None:
    """The certified connection, or None for an infinite dimension. Unless the dimension is known
    to be `finite`, a Gröbner basis that can show otherwise gets a share of the time."""
    recurrences = ModularRecurrences(ideal.generators, ideal.algebra._size, sample)
    search: Iterator[Connection | None] = attempts(recurrences)
    start, budget = time.monotonic(), 0.05
    while (connection := next(search)) is None:
        if not finite and time.monotonic() - start > 2 * budget:
            began = time.monotonic()
            verdict = within(budget, lambda: _is_finite(recurrences))
            if verdict is False:
                return None
            finite, budget, start = bool(verdict), 2 * budget, start + time.monotonic() - began
    return connection


def _is_finite(recurrences: ModularRecurrences) -> bool:
    return standard_monomials(localized_leads(recurrences), recurrences.size + 1) is not None


def localized_leads(recurrences: ModularRecurrences) -> set[Exponents]:
    """The least leading monomials of the localised ideal, in the shifts and the inverse of their
    product. As these dominate the indices in the order, a Gröbner basis over the polynomials in
    the indices is one over their fractions as well."""
    report("localisation: testing for an infinite dimension")
    size, prime = recurrences.size, recurrences.sample.prime
    total = 2 * size + 1
    rules = [(i, size + i, 1) for i in range(size)] + [(i, 2 * size, -1) for i in range(size)]
    blocks = [(0,) * size + (1,) * k + (0,) * (size + 1 - k) for k in range(size + 1, 0, -1)]
    ring = Ring(total, (*blocks, (1,) * total), (1,) * total, (), tuple(rules))
    generators = [
        (
            pack_monomials([(0,) * (size + 1) + (1,) * (size + 1), (0,) * (total + 1)]),
            [1, prime - 1],
        )
    ]
    for terms in recurrences.terms:
        monomials, coefficients = [], []
        for shift, coefficient in terms:
            inverses = max(0, -min(shift, default=0))
            for factors, value in coefficient:
                powers = (factors.count(i) for i in range(size))
                monomials.append((0, *powers, *(k + inverses for k in shift), inverses))
                coefficients.append(value)
        generators.append((pack_monomials(monomials), coefficients))
    leads = {lead[size + 1 :] for lead in modular_basis(ring, prime, generators, prime).leads()}
    return {m for m in leads if not any(k != m and all(map(int.__le__, k, m)) for k in leads)}


def power_connection(power: Power, sample: Sample, seed: int) -> Connection:
    """The connection of the module that f^s generates, from Ann^1 where that is enough.

    D/Ann^1 exceeds the module by f-torsion alone. It has none after localising if multiplication
    by f, from the exponent s+1 to s, is invertible there.
    """
    sample.point.setdefault(power.exponent, sample.draw())
    first_order = Ideal(power.algebra, bounded_annihilators(power, 1, seed))
    connection = localized(first_order, sample)
    if connection is not None and _raising_is_invertible(connection, power):
        return connection
    generators = annihilator_generators(power, seed)
    connection = localized(Ideal(power.algebra, generators), sample, finite=True)
    assert connection is not None
    return connection


def _raising_is_invertible(connection: Connection, power: Power) -> bool:
    sample, width = connection.recurrences.sample, len(connection.basis)
    if not width:
        return True
    f = power.f._modular(sample.point, sample.prime)
    parts = [connection.transport(tuple(map(int, m))) * int(c) for m, c in f.terms()]
    return rings.balanced_sum(parts).rank() == width


def count_by_localization(family: Family, seed: int) -> int:
    def at(sample: Sample) -> int:
        if not (G := sample.polynomial(family)):
            if family.G:
                raise UnluckyPrime
            return 0
        variables = family.variables
        f = rings.ring(variables).from_dict({m: int(c) for m, c in G.terms()})
        algebra = algebra_beside(variables, [rings.fresh_name("s", variables)], sample.prime)
        power = Power(Polynomial(f, variables), algebra, {})
        with at_a_random_prime():
            return len(power_connection(power, sample._replace(point={}), seed).basis)

    return at_lucky(family_samples(family, seed, "localization"), at)
