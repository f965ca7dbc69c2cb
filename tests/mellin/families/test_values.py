import numpy
import pytest
import sympy

from dmod import InputError, RationalFunction
from loesersabbah import differential_equations, picard_fuchs, reduce_integrals
from mellin import Family

m = sympy.Symbol("m")
BUBBLE = Family.from_denominators(
    ["k^2 - m^2", "(k+p)^2 - m^4/M"], "k", "p", kinematics={"p^2": "s"}
)


@pytest.mark.parametrize("key", ["m^2", "m²", "m*m", m**2])
def test_a_square_has_the_value_that_its_root_would_give(key):
    found = BUBBLE.substitute({key: 9, "s": "4*m^2"})
    assert found.G == BUBBLE.substitute({m: -3, "s": 36}).G
    assert found.substitute({"M": "m^2"}).G == found.substitute({"M": 9}).G


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"M^2": 1}, "M occurs alone"),
        ({"m^2": 1, "s": "m"}, "the value of s: m occurs alone"),
        ({"m^2": 1, "m": 1}, "two values"),
        ({"m^2": "4*m^2"}, r"lead back to m\^2"),
        ({"p^2": 1}, "no parameter 'p'"),
        ({"m^3": 1}, "nor the square of one"),
        ({1: 1}, "not a name"),
        ([("m", 1)], "expected a mapping"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(InputError, match=message):
        BUBBLE.substitute(values)


def test_a_table_applies_a_square_to_a_users_sum():
    tadpole = Family.from_denominators(["k^2 - m^2"], "k")
    table = reduce_integrals(tadpole, [numpy.array([2])], values={m**2: 2}, seed=numpy.int64(1))
    assert table.reduce({(2,): "m^4"}) == {(1,): RationalFunction("d - 2")}


def test_differential_equations_at_a_square():
    square, root = {m**2: 4, "M": 1}, {m: 2, "M": 1}
    assert picard_fuchs(BUBBLE, values=square) == picard_fuchs(BUBBLE, values=root)
    found = differential_equations(BUBBLE, values=square, preferred=["m^2*I(1,1)"])
    assert (
        found.matrices
        == differential_equations(BUBBLE, values=root, preferred=["4*I(1,1)"]).matrices
    )


def triangle(**changes):
    data = {
        "loop_momenta": ["k"],
        "external_momenta": ["p1", "p2", "p3"],
        "denominators": ["k^2", "(k+p1)^2", "(k-p3)^2"],
        "kinematics": {"p1^2": 0, "p2^2": 0, "p3^2": "s"},
        "positive_energy": ["-p3"],
    }
    return Family.from_dict(data | changes)


@pytest.mark.parametrize(
    "rule", [{"p3": "-p1-p2"}, ["p3", "-p1-p2"], "p3 = -p1-p2", "2*p1+2*p2 == -2*p3"]
)
def test_momentum_conservation(rule):
    by_hand = triangle(
        external_momenta=["p1", "p2"],
        denominators=["k^2", "(k+p1)^2", "(k+p1+p2)^2"],
        kinematics={"p1^2": 0, "p2^2": 0, "p1*p2": "s/2"},
        positive_energy=["p1+p2"],
    )
    assert triangle(momentum_conservation=rule) == by_hand


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"p3": "-p1-p4"}, "no combination of the external momenta"),
        ({"p3": "k"}, "no combination of the external momenta"),
        ({"p3": "p3+p1"}, "both sides"),
        ({"k": "p1"}, "loop momentum"),
        ({"p3": "p1"}, "contradict"),
        ("p1+p2+p3", "expected an equation"),
        ("p1-p1 = 0", "holds no momentum"),
        (True, "expected a rule"),
    ],
)
def test_bad_momentum_conservation(rule, message):
    with pytest.raises(InputError, match=message):
        triangle(momentum_conservation=rule)


def test_conservation_of_a_mistyped_momentum_is_noted():
    assert "P3 occurs only in" in triangle(momentum_conservation={"P3": "-p1-p2"}).notes[0]
    assert not triangle(momentum_conservation={"p3": "-p1-p2"}, external_momenta=["p1", "p2"]).notes
