"""Tables respect the signs of i0 and the direction of a cut, and leave out undefined sectors."""

import pytest
from integrals import cancel
from mpmath import cosh, gamma, inf, mpf, quad, rgamma, sinh
from published import equal_masses

from dmod import InputError
from loesersabbah import count_masters, differential_equations, master_integrals, reduce_integrals
from mellin import Family


def one_loop(lines, external, square, name=None):
    rules = {f"{external}^2": square}
    return Family.from_denominators(lines, "k", external, kinematics=rules, name=name)


OPPOSITE = one_loop(["2 - k^2", "-2*k*v", "2*k*v"], "v", 1)
LIGHT_LIKE = one_loop(["m2 - k^2", "k*n"], "n", 0)
REVERSED = one_loop(["1 - k^2", "1 - (k+p)^2", "1 - (k-p)^2"], "p", 1).with_cuts([1])


def eikonal(d, a, b):
    """The integral of (2 - k^2 - i0)^-a (-2 k.v - i0)^-b, by its Schwinger parameters."""
    ratio = gamma(mpf(b) / 2 + 1) * rgamma(b + 1)  # Gamma(b/2) / (2 Gamma(b))
    return 2 ** (d / 2 - a - mpf(b) / 2) * ratio * gamma(a + mpf(b) / 2 - d / 2) * rgamma(a)


def assert_values_fit(table, d, value):
    for integral, terms in table.items():
        summands = [c.evaluate({"d": d}) * value(*n) for n, c in terms.items()]
        assert cancel([-value(*integral), *summands])


@pytest.mark.parametrize(("i0", "sign"), [(None, 1), ([-1, -1, -1], 1), ([-1, -1, 1], -1)])
def test_opposite_linear_lines(i0, sign):
    family = OPPOSITE.with_i0(i0) if i0 else OPPOSITE
    table = reduce_integrals(family, [(1, 1, 0), (1, 0, 1), (2, 0, 3), (1, 0, 2)])
    assert len(table.basis) == 2
    d = mpf("3.37")
    assert_values_fit(table, d, lambda a, b, c: sign**c * eikonal(d, a, b + c))


def test_pinched_lines_are_refused_unless_their_i0_cancel():
    with pytest.raises(
        InputError, match=r"I\(1,1,1\) in sector 7 has no value: .* lines 2, 3 pinch"
    ):
        reduce_integrals(OPPOSITE, [(1, 1, 1)])
    with pytest.raises(InputError, match="has no value"):
        master_integrals(OPPOSITE, preferred=[(1, 1, 1)])
    assert "sector 7 is left out" in str(master_integrals(OPPOSITE))
    table = reduce_integrals(OPPOSITE.with_i0([-1, -1, 1]), [(1, 1, 1), (1, 2, 0)])
    assert table.reduce({(1, 1, 1): 1, (1, 2, 0): 1}) == {} != table[1, 1, 1]


def test_the_i0_of_two_families():
    retarded = one_loop(["k^2 - m2", "2*k*v"], "v", 1, "A")
    for lines, i0, factor in [
        (["k^2 - m2", "2*k*v"], [1, -1], -1),
        (["k^2 - m2", "k*v"], [1, 1], 2),
        (["m2 - k^2", "2*k*v"], [-1, -1], 1),
    ]:
        other = one_loop(lines, "v", 1, "B").with_i0(i0)
        table = reduce_integrals([retarded, other], ["A[1,1]", "B[1,1]"])
        assert table["B[1,1]"] == {("A", (1, 1)): factor}


def test_a_conjugate_loop_is_not_exchanged_with_another():
    lines = ["k^2 - m", "(k+p)^2 - m", "l^2 - m", "(l+p)^2 - m"]
    family = Family.from_denominators(lines, "k l", "p")
    for given, size in [(family, 3), (family.with_i0([1, 1, -1, -1]), 4)]:
        assert len(master_integrals(given).basis) == size
        assert count_masters(given, symmetries=True).masters == size


def test_a_light_like_line_leaves_the_tadpole_alone():
    table = reduce_integrals(LIGHT_LIKE, [(2, 0), (1, -1)])
    assert (table[2, 0], table[1, -1]) == (
        {(1, 0): reduce_integrals("tadpole", [(2,)], values={"m1sq": "m2"})[2,][1,]},
        {},
    )
    assert differential_equations(LIGHT_LIKE).basis == ((1, 0),)
    with pytest.raises(InputError, match="d does not regulate line 2 in sector 3"):
        reduce_integrals(LIGHT_LIKE, [(1, 1)])


@pytest.mark.parametrize(
    ("lines", "marks", "is_regulated"),
    [
        (["-k^2", "-(k+p)^2", "k*n"], {}, True),
        (["m - k^2", "-(k+p)^2", "k*n"], {}, False),
        (["m - k^2", "-(k+p)^2", "k*n + w"], {}, True),
        (["m - k^2", "-(k+p)^2", "k*n"], {"generic_lines": [3]}, True),
        (["m - k^2", "-(k+p)^2", "k*n"], {"cuts": [1, 2]}, True),
    ],
)
def test_which_light_cone_integrals_are_regulated(lines, marks, is_regulated):
    family = Family.from_denominators(lines, "k", "p n", kinematics={"n^2": 0}).to_dict() | marks
    if is_regulated:
        assert reduce_integrals(family, [(2, 1, 1)])[2, 1, 1]
    else:
        with pytest.raises(InputError, match="does not regulate"):
            reduce_integrals(family, [(2, 1, 1)])


def test_a_rapidity_divergence_that_no_subsector_shows():
    """Line 3 scales against line 2 on a facet, although G is flat in no subsector."""
    lines = ["m - (k-l-p)^2", "m - l^2", "(l+p)*n", "-k^2"]
    family = Family.from_denominators(lines, "k l", "p n", kinematics={"n^2": 0})
    with pytest.raises(InputError, match="d does not regulate lines 2, 3 in sector 15"):
        reduce_integrals(family, [(1, 1, 1, 1)])


def test_a_cut_line_keeps_its_positive_energy():
    d = mpf("1.6")

    def value(_, b, c):
        def integrand(root):
            angle = root**5  # the rapidity; this removes the singularity at 0
            lines = (-1 - 2 * cosh(angle)) ** -b * (-1 + 2 * cosh(angle)) ** -c
            return 5 * root**4 * sinh(angle) ** (d - 2) * lines

        return quad(integrand, [0, 1, 2, 3, inf])

    table = reduce_integrals(REVERSED, [(1, 0, 1), (1, 0, 2), (1, 2, 0), (1, 1, 1)])
    assert_values_fit(table, d, value)
    assert table[1, 0, 1] == {(1, 0, 1): 1}
    assert "the positive energy of k" in str(table)
    assert count_masters(REVERSED, symmetries=True).masters == len(table.basis) == 3


@pytest.mark.parametrize(
    ("family", "momenta", "size"),
    [
        (REVERSED, ["-k"], 3),
        (REVERSED, [], 2),
        (equal_masses("12 12 12", "12").with_cuts([1, 2, 3]), None, 2),
    ],
)
def test_directions_that_are_stated_or_evident(family, momenta, size):
    given = family if momenta is None else family.with_positive_energy(momenta)
    assert len(master_integrals(given).basis) == size


def test_the_directions_of_a_phase_space():
    lines = ["m - k^2", "m - l^2", "m - (p-k-l)^2"]
    family = Family.from_denominators(lines, "k l", "p").with_cuts([1, 2, 3])
    for momenta, size in [(["k", "l", "p-k-l"], 2), (["k", "l", "k+l-p"], 3), (["k"], 3)]:
        assert len(master_integrals(family.with_positive_energy(momenta)).basis) == size


def test_legs_with_positive_energy_may_be_exchanged():
    lines = ["m - k^2", "-(k+p)^2", "-(k+q)^2"]
    rules = {"p^2": "M", "q^2": "M"}
    family = Family.from_denominators(lines, "k", "p q", kinematics=rules).with_cuts([1])
    for momenta, size in [(["k"], 4), (["k", "p", "q"], 3), (["k", "p", "-q"], 4)]:
        assert len(master_integrals(family.with_positive_energy(momenta)).basis) == size


def test_a_generic_line_keeps_its_scale():
    def bubble(name, first):
        return one_loop([first, "-(k+p)^2"], "p", "s", name).to_dict() | {"generic_lines": [1]}

    for first, size in [("-k^2", 1), ("-2*k^2", 2)]:
        found = master_integrals([bubble("A", "-k^2"), bubble("B", first)])
        assert (len(found.basis), found.count) == (size, size)
