"""The manual's limits on indices and on numbers hold."""

from fractions import Fraction
from math import factorial, prod
from random import Random

import pytest

from loesersabbah import reduce_integrals
from mellin import Family

D = Fraction(1234567, 1000)


def rising(x, steps):
    """Gamma(x + steps) / Gamma(x)."""
    if steps < 0:
        return 1 / rising(x + steps, -steps)
    return prod((x + k for k in range(steps)), start=Fraction(1))


@pytest.mark.parametrize(("a", "b"), [(64, 64), (100, 100)])
def test_a_bubble_with_all_indices_high(a, b):
    (coefficient,) = reduce_integrals("bubble", [(a, b)], values={"s": -1})[a, b].values()
    top = rising(D / 2 - 1, 1 - a) * rising(D / 2 - 1, 1 - b) * rising(2 - D / 2, a + b - 2)
    bottom = factorial(a - 1) * factorial(b - 1) * rising(D - 2, 2 - a - b)
    assert coefficient.evaluate({"d": D}) == top / bottom


def test_a_high_index_beside_a_high_rank():
    family = Family.from_denominators(["1 - k^2"], "k", "p", numerators=["k*p"])
    table = reduce_integrals(family, [(100, -100)], values={"psq": -4, "d": D})
    # The average of (k.p)^100 under a Gaussian, which raises the dimension by 100.
    expected = prod(range(1, 100, 2)) * 2**50 * rising(1 - D / 2, 49) / factorial(99)
    assert table[100, -100] == {(1, 0): expected}


def test_values_with_150_digits():
    random = Random(1)
    values = {
        name: Fraction(random.randrange(10**150), random.randrange(10**150))
        for name in ("s", "m1sq", "m2sq")
    }
    exact = reduce_integrals("massive-bubble", [(3, 2)])[3, 2]
    found = reduce_integrals("massive-bubble", [(3, 2)], values=values)[3, 2]
    assert found == {master: c.substitute(values) for master, c in exact.items()}
