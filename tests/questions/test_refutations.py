"""Singular's own check of every "no" in the survey of docs/questions.md."""

import pytest
from peers import needs, singular, singular_weyl_ring

from dmod import WeylAlgebra
from loesersabbah import check, survey_families
from mellin import Family

REFUTED = ["e11|e| generic", "e12|e2|e| generic"] + [
    f"{index} {masses}"
    for index in ("e011|e|", "e111|e|", "e112|2|e|", "e11|22|e|", "e12|23|3|e|")
    for masses in ("equal", "generic")
]


def multipliers_in_singular(question, operator):
    """Whether some q(theta) has q*P in Mom, modulo a prime and at a value of s: the quotient
    Mom : P, with theta_i = x_i*Dx_i adjoined and all else eliminated."""
    xs = question.complete.variables
    algebra, size = WeylAlgebra(xs, modulus=32003), len(xs)
    mom, P = (
        ",".join(str(g.substitute({"s": 1234})._moved(algebra)) for g in group)
        for group in (question.ideal.generators, [operator])
    )
    names = [str(g) for g in algebra.gens()]
    rules = "".join(
        f"C[{i},{size + i}] = 1; C[{i},{2 * size + i}] = {x}; C[{size + i},{2 * size + i}] = -D{x};"
        for i, x in enumerate(xs, 1)
    )
    (count,) = singular(
        f'LIB "elim.lib"; LIB "nctools.lib"; {singular_weyl_ring(algebra)}'
        f"ideal Q = slimgb(moduloSlim(ideal({P}), slimgb(ideal({mom}))));"
        f"ring t = 32003, ({','.join(names + [f't{x}' for x in xs])}), (dp({2 * size}), dp);"
        f"matrix C[{3 * size}][{3 * size}]; {rules} def T = nc_algebra(1, C); setring T;"
        f"ideal J = imap(W, Q), {','.join(f't{x} - {x}*D{x}' for x in xs)};"
        f"size(nselect(slimgb(J), 1..{2 * size}));"
    )
    return int(count) > 0


@needs("Singular")
@pytest.mark.parametrize(
    "name", [REFUTED[0], *(pytest.param(n, marks=pytest.mark.slow) for n in REFUTED[1:])]
)
def test_singular_finds_no_q_for_the_witness(name):
    (family,) = (f for f in survey_families([1, 2], 5) if f.name == f"{name} on-shell-legs")
    found = check(family, "mom")
    assert found.ann_equals_mom is False
    assert not multipliers_in_singular(found._mom, found.mom_witness)


@needs("Singular")
def test_singular_does_find_a_q_where_there_is_one():
    found = check(Family.load("massive-bubble").substitute({"s": 7}), "ann1")
    assert multipliers_in_singular(found._mom, found._first_order.first_order.generators[0])
