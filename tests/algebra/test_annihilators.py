from fractions import Fraction

import pytest
from hypothesis import given
from published import B_FUNCTIONS, KITE
from strategies import texts

from dmod import InputError, Polynomial, annihilator, bernstein_sato
from dmod.annihilators import Elimination, all_annihilators
from dmod.powers import Power
from mellin import Family


@pytest.mark.parametrize("name", B_FUNCTIONS)
def test_published_b_functions(name):
    f, expected = B_FUNCTIONS[name]
    roots = [-root for root, times in bernstein_sato(f).roots for _ in range(times)]
    assert roots == list(map(Fraction, expected.split()))


@pytest.mark.parametrize("name", ["cusp", "fermat3", "E8", "x10", "two_points", "kite"])
def test_the_operator_satisfies_its_equation(name):
    f = B_FUNCTIONS[name][0]
    found = bernstein_sato(f, operator=True)
    assert found.operator.apply(f, power_of=f) == found.polynomial


def test_the_determinant_has_cayleys_identity():
    found = bernstein_sato("a*e - b*c", operator=True)
    assert found.polynomial == Polynomial("(s+1)*(s+2)")
    assert found.operator == found.algebra("Da*De - Db*Dc")


def test_the_kite():
    found = annihilator(Family.load("kite").G)
    assert found.ideal == found.algebra.ideal(KITE[f"L{i}"] for i in range(1, 9))
    assert all(KITE[name] in found for name in KITE if name[0] == "P")
    assert KITE["P4"].replace("x1*Dx1", "Dx1*x1") not in found


def test_orders_grow_to_the_whole_annihilator():
    f = "x^4 + y^5 + x*y^4"
    first, second, whole = (annihilator(f, order=k).ideal for k in (1, 2, None))
    assert first <= second
    assert first != second == whole
    assert not annihilator(f, order=0).generators


@given(texts("xy", 4))
def test_the_shortcut_agrees_with_elimination(f):
    if Polynomial(f):
        found, power = annihilator(f, "x y"), Power.of(f, "x y", 0)
        assert found.ideal == found.algebra.ideal(all_annihilators(power, Elimination(power, 0)))
        assert all(P.annihilates(f) for P in found)


def test_parameters_stay_symbolic_up_to_an_order():
    found = annihilator("x^2 - s*y", "x y", order=1)
    assert found.algebra.parameters == ("s_", "s")
    assert "s*Dx + 2*x*Dy" in found
    assert set(annihilator("x^2 - s*y", "x y").point) == {"s"}


def test_constant_and_zero_polynomials():
    found = annihilator("3", "x y")
    assert found.ideal == found.algebra.ideal("Dx", "Dy")
    constant = bernstein_sato("3", operator=True)
    assert (constant.roots, constant.polynomial, 3 * constant.operator) == ((), 1, 1)
    for compute in (annihilator, bernstein_sato):
        with pytest.raises(InputError, match="zero"):
            compute("x - x")
