import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmod import (
    InputError,
    PolynomialRing,
    RationalOperator,
    WeylAlgebra,
    annihilator,
    localize,
    restriction,
)
from dmod.strategies import mostly_nontrivial, nontrivial, operators
from loesersabbah import mom_membership
from mellin import (
    Family,
    ShiftAlgebra,
    from_tilde,
    ibp_operators,
    inverse_mellin_transform,
    mellin_transform,
    mom,
    relations,
    to_tilde,
)

D = WeylAlgebra("x y", "s")
BUBBLE, KITE = Family.load("massive-bubble"), Family.load("kite")
LARGER = [
    WeylAlgebra("y z x", "m s"),
    WeylAlgebra("x y", "d", derivatives="dx dy"),
    WeylAlgebra("x y s"),
    WeylAlgebra("x y", "s", modulus=101),
]


@mostly_nontrivial
@given(operators(D), operators(D), st.sampled_from(LARGER))
def test_a_move_is_a_homomorphism(P, Q, larger):
    nontrivial(P * Q != Q * P)
    assert (larger(P * Q), larger(P + Q)) == (larger(P) * larger(Q), larger(P) + larger(Q))
    assert larger.modulus or D(larger(P)) == P


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (lambda: WeylAlgebra("x")(D("y")), "has no 'y'"),
        (lambda: WeylAlgebra("x", "y")(D("Dy")), "no derivative by y"),
        (lambda: D(WeylAlgebra("x", modulus=7)("x")), "cannot leave that modulus"),
        (lambda: WeylAlgebra("x", modulus=2)(D("x/2")), "division by zero"),
        (lambda: D(ShiftAlgebra(1)("plus1")), "Mellin transform"),
        (lambda: D(WeylAlgebra("x", "d s")("d*x + s")), "s is the exponent of the new algebra"),
        (lambda: D(WeylAlgebra("t", "Dx")("Dx")), "a derivative in one of the algebras only"),
        (lambda: restriction(ShiftAlgebra(2).ideal("n2", "minus1 - 1"), "plus1"), "not shifts"),
        (lambda: localize(ShiftAlgebra(1).ideal("minus1 - 1"), "plus1"), "not shifts"),
        (lambda: D("x") + WeylAlgebra("x")("x"), "cannot mix"),
        (lambda: D(RationalOperator(D, "1/x")), "has denominators"),
        (lambda: D("x").substitute({"x": "x^2"}), "must be linear"),
        (lambda: D("x").substitute({"x": "y"}), "must have an inverse"),
        (lambda: D("x").substitute({"x": "s*x"}), "must have an inverse"),
        (lambda: D("x").substitute({"s": "x"}), "x is not a parameter"),
        (lambda: D("x").substitute({"Dx": "2*Dx"}), "Dx is not a parameter"),
        (lambda: ShiftAlgebra(1)("n1").substitute({"plus1": "2*plus1"}), "is not a parameter"),
    ],
)
def test_moves_and_changes_without_a_meaning(move, message):
    with pytest.raises(InputError, match=message):
        move()


def test_other_things_move_too():
    assert D(PolynomialRing("x s")("x*s")) == D("s*x")
    assert ShiftAlgebra(2, "s")(ShiftAlgebra(1, "d")("d*n1*minus1")) == ShiftAlgebra(2, "s")(
        "-2*s*n1*minus1"
    )
    small = WeylAlgebra("x")
    assert RationalOperator(D, RationalOperator(small, "Dx/x")) == RationalOperator(D, "Dx/x")
    assert D.ideal(small.ideal("Dx")) == D.ideal("Dx") == WeylAlgebra("y x", "s").ideal("2*Dx")


CHANGES = [{"x": "2*x + 1"}, {"x": "y", "y": "x"}, {"x": "x + s*y", "y": "3*y - s", "s": "s + 1"}]


@mostly_nontrivial
@given(operators(D), st.sampled_from(CHANGES))
def test_a_change_of_variables_follows_the_chain_rule(P, change):
    f = D("x^4*y^3 + x*y^5 + s")
    nontrivial(P.order > 0)
    assert P.substitute(change).apply(f.substitute(change)) == P.apply(f).substitute(change)
    assert D.ideal(P).substitute(change).generators == (P.substitute(change),)


@pytest.mark.parametrize(
    ("algebra", "exponent"),
    [
        (WeylAlgebra("x", "m s"), "s"),
        (WeylAlgebra("x", "m s s_"), "s_"),
        (WeylAlgebra("x", "d s"), "-1/2*d"),
        (WeylAlgebra("x", "a b c d"), "None"),
        (ShiftAlgebra(1, "m s d"), "-1/2*d"),
        (ShiftAlgebra(1, "s d"), "None"),
        (ShiftAlgebra(1, "s_ s"), "s_"),
    ],
)
def test_an_algebra_knows_its_exponent(algebra, exponent):
    assert str(algebra.exponent) == exponent


def test_the_exponent_is_not_taken_for_an_invariant_or_a_mass():
    for P in mom(BUBBLE).generators:
        assert P.annihilates(BUBBLE.G) and not (P + 1).annihilates(BUBBLE.G)
    assert all(P.annihilates(["x", "x + s"]) for P in annihilator(["x", "x + s"], "x", order=1))
    with pytest.raises(InputError, match="s is the algebra's exponent, but the function holds it"):
        D("(x + s)*Dx - s").annihilates("x + s")
    with pytest.raises(InputError, match="give the exponent"):
        from_tilde(ShiftAlgebra(1, "m")("plus1 - m"), loops=1)
    shifts = ShiftAlgebra(1, "m d")
    assert from_tilde(shifts("plus1 - m"), loops=1) == shifts("plus1 - m*(d - n1 - 1)")


@pytest.mark.parametrize("family", [KITE, BUBBLE])
def test_the_papers_questions_typed_literally(family):
    ann, first_order = annihilator(family.G), annihilator(family.G, order=1)
    assert ann.ideal == ann == first_order == ann == annihilator(family.G, seed=1)
    assert len({ann, first_order, ann.ideal}) == 1
    assert mom(family) <= ann and ann >= mom(family) and mom(family) + ann == ann
    assert not ann <= mom(family) and mom(family) != ann
    for identity in ibp_operators(family).values():
        P = inverse_mellin_transform(to_tilde(identity, loops=len(family.loop_momenta)))
        assert P in ann and P in first_order and P + 1 not in ann
    assert mom_membership(family, P).annihilates
    assert inverse_mellin_transform(mellin_transform(mom(family))) == mom(family)


def test_annihilators_that_differ():
    quartic = "x^4 + y^5 + x*y^4"  # Reiffen's curve needs operators of order two
    assert annihilator(quartic, order=1) < annihilator(quartic) != annihilator(quartic, order=1)
    assert annihilator("x + a", "x") != annihilator("x + 2*a", "x") != annihilator("x + b", "x")
    assert annihilator("x") != annihilator("y")


def test_sums_are_added_and_scaled():
    first, second = relations("bubble")
    shifts = ShiftAlgebra(2, "d s")
    P, Q = shifts.from_sum(first), shifts.from_sum(second)
    assert "n1" * first - second / 2 == shifts.to_sum(shifts("n1") * P - Q / 2)
    assert first.substitute({"n1": "n1 - 1"}) + second == shifts.to_sum(shifts("minus1") * P + Q)
    assert sum([first, second]) == second + first != first and first - first == 0
    with pytest.raises(InputError, match="differ by integers"):
        first + second.substitute({"n1": "n1/2"})


def test_a_sum_of_relations_still_refuses_a_pole():
    (relation,) = relations("tadpole")
    with pytest.raises(InputError, match="may have a pole"):
        (ShiftAlgebra(1).to_sum(0) + 2 * relation).substitute({"n1": 2, "d": 4})
