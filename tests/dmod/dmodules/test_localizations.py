"""Localisation and Weyl closure of modules with several generators."""

import json
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dmod
from dmod import InputError, Polynomial, RationalFunction, WeylAlgebra
from dmod.strategies import mostly_nontrivial, nontrivial, operators

W1, W2 = WeylAlgebra("x"), WeylAlgebra("x y")
x, Dx = W1.gens()
SMALL = operators(W1, degree=2)


def mixed(rows, Q):
    """The same module in the generators u - Q v and v."""
    return [[a, a * Q + b] for a, b in rows]


def test_the_relations_kill_a_known_solution():
    """The solution is u = 1/(x*y) and v = x^2*y, and the rank is 1."""
    f, solution = "x*y/2 - 1", [RationalFunction("1/(x*y)"), RationalFunction("x^2*y")]
    rows = [["x*Dx + 1", 0], ["y*Dy + 1", 0], ["x^3*y^2/3", "-1/3"]]
    found = dmod.localize(W2.submodule(rows), f)
    assert found.module.holonomic_rank() == 1
    denominator = RationalFunction(f) ** found.power
    for row in found.module.generators:
        assert not sum(P.apply(u / denominator) for P, u in zip(row, solution))


def test_the_power_suits_every_generator():
    """Q[x, 1/x] needs x^-1, which is x^5 over x^6."""
    for rows in ([[Dx, 0], [0, x * Dx - 5]], [[x * Dx - 5, 0], [0, Dx]]):
        found = dmod.localize(rows, "x")
        assert found.power >= 6
        assert dmod.integration_cohomology(found) == (2, 2)


@mostly_nontrivial
@settings(max_examples=15)
@given(SMALL, SMALL, SMALL, st.integers(-3, 3))
def test_localising_changes_the_origin_and_nothing_else(P, Q, R, exponent):
    rows = [[P, Q], [W1(0), R * (x * Dx - exponent)]]
    found = dmod.localize(rows, x)
    nontrivial(any(dmod.restriction_cohomology(rows)))
    # Multiplication by x has no kernel and no cokernel.
    assert dmod.restriction_cohomology(found) == (0, 0)
    assert found.module.holonomic_rank() == P.order + R.order + 1
    for row in rows:
        assert [entry * x**found.power for entry in row] in found.module


@mostly_nontrivial
@settings(max_examples=15)
@given(SMALL, SMALL, SMALL, st.sampled_from([None, "x", "x^2 - x"]))
def test_the_closure_of_a_sum_is_the_sum_of_the_closures(P, Q, R, f):
    P, zero = x * P, W1(0)
    closed = [[g, zero] for g in dmod.weyl_closure(P, f).generators]
    closed += [[zero, g] for g in dmod.weyl_closure(R, f).generators]
    rows = mixed([[P, zero], [zero, R]], Q)
    found = dmod.weyl_closure(rows, f)
    nontrivial(found != W1.submodule(rows))
    assert found == W1.submodule(mixed(closed, Q))


def test_a_closure_sees_poles_that_the_connection_does_not():
    """The solution (1, x) is regular, but x u = v leaves u' as torsion."""
    for order in (1, -1):
        rows = [[x, -1][::order], [0, x * Dx - 1][::order], [0, Dx**2][::order]]
        assert [Dx, 0][::order] not in W1.submodule(rows)
        assert dmod.weyl_closure(rows) == W1.submodule([[x, -1][::order], [Dx, 0][::order]])
    assert dmod.weyl_closure([[x, 0], [0, Dx]]) == W1.submodule([[1, 0], [0, Dx]])


def test_parameters_are_generic():
    D = WeylAlgebra("x", "a")
    found = dmod.localize(D.submodule([["x*Dx - a", -1], [0, "x*Dx - a"]]), "x")
    euler = f"x*Dx - a + {found.power}"
    assert found.module == D.submodule([[euler, -1], [0, euler]])


def test_rank_one_agrees_with_the_ideal():
    of_ideal, of_rows = dmod.localize(x * Dx - 3, x), dmod.localize([[x * Dx - 3]], x)
    assert (of_rows.ideal, of_rows.power) == (of_ideal.ideal, of_ideal.power)
    assert of_ideal.module == of_ideal.ideal
    assert of_rows.module == W1.submodule([[P] for P in of_ideal.ideal.generators])


def test_modules_that_vanish():
    everything = W1.submodule([[1, 0], [0, 1]])
    assert dmod.localize([[x, 1], [0, x**2]], x).module == everything
    assert dmod.localize(everything, x).module == everything
    no_generators = W1.submodule([], 0)
    assert dmod.localize(no_generators, x).module == no_generators
    assert dmod.weyl_closure(no_generators) == no_generators


def test_the_result_is_data():
    found = dmod.localize([[Dx, -1], [1, Dx]], x)
    data = json.loads(json.dumps(found.to_dict()))
    assert W1.submodule(data["generators"], data["rank"]) == found.module
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dmod.localize([[Dx, 1]], x), "not holonomic"),
        (lambda: dmod.localize(W1.submodule([], 2), x), "not holonomic"),
        (lambda: dmod.localize([[Dx, 0], [0, Dx]], x).ideal, "rank 2"),
        (lambda: dmod.localize([[Dx]], Polynomial("Dx")), "not a polynomial"),
        (lambda: dmod.weyl_closure([[Dx, 1]]), "rank is infinite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
