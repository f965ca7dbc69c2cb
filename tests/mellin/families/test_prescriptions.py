import pickle
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmod import InputError
from dmod.strategies import mostly_nontrivial, nontrivial
from mellin import Family, partial_fractions, relations, sector_symmetries
from mellin.families.prescriptions import pinches
from mellin.family import definition_of

DATA = {
    "loop_momenta": ["k"],
    "external_momenta": ["p", "v"],
    "denominators": ["k^2 - m2", "2*(p-k)^2", "k*v"],
}


def family(*lines):
    return Family.from_denominators(lines, "k", "u v")


@pytest.mark.parametrize(
    ("lines", "signs"),
    [
        (["k^2 - m", "k*v", "m - (k+u)^2"], (1, 1, -1)),
        (["-k*v", "m - k^2", "3*(k+u)^2"], (-1, -1, 1)),
        (["k*v"], (-1,)),
    ],
)
def test_the_usual_signs(lines, signs):
    assert family(*lines).i0 == signs


def test_the_keys_are_read_and_written():
    given = Family.from_dict(
        DATA | {"i0": ["+", "+i0", -1], "positive_energy": ["k", "p - k", "v"]}
    )
    assert (given.i0, list(map(str, given.positive_energy))) == ((1, 1, -1), ["k", "-k + p", "v"])
    assert Family.from_dict(given.to_dict()) == pickle.loads(pickle.dumps(given)) == given
    assert given != Family.from_dict(DATA) and "i0" not in Family.from_dict(DATA).to_dict()
    assert Family.from_dict(DATA | {"positive_energy": []}).to_dict()["positive_energy"] == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"i0": [1, 1]}, "a sign for each of 3 lines, not 2"),
        ({"i0": [1, 0, 1]}, "a sign is 1 or -1, not '0'"),
        ({"i0": 1}, "expected a list of signs"),
        ({"positive_energy": "k"}, "expected a list of momenta"),
        ({"positive_energy": ["k + p"]}, "no line has the momentum 'k \\+ p'"),
        ({"positive_energy": ["k", "-k"]}, "listed with both signs"),
        ({"positive_energy": ["k^2"]}, "is no sum of the momenta"),
        ({"positive_energy": ["q"]}, "is no sum of the momenta"),
        ({"positive_energy": [0]}, "is no sum of the momenta"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(InputError, match=message):
        Family.from_dict(DATA | keys)


def test_a_polynomial_has_no_i0():
    with pytest.raises(InputError, match="i0 does not go with polynomial"):
        Family.from_dict({"polynomial": "x + y", "i0": [1, 1]})


VECTORS = st.tuples(st.integers(-2, 2), st.integers(-2, 2)).filter(any)


@mostly_nontrivial
@given(st.lists(st.tuples(VECTORS, st.sampled_from([1, -1])), min_size=5, max_size=6))
def test_lines_pinch_exactly_if_no_contour_avoids_all_their_poles(lines):
    """An imaginary part of k that gives each line its sign of i0 is a direction in the plane."""
    given = definition_of(
        family(*(f"{a}*k*u + {b}*k*v" for (a, b), _ in lines)).with_i0([s for _, s in lines])
    )
    found = pinches(given.denominators, given.marks, given.sector)
    nontrivial(found)
    directions = [(x, y) for x in range(-5, 6) for y in range(-5, 6)]
    for size in range(1, len(lines) + 1):
        for chosen in combinations(range(len(lines)), size):
            signed = [lines[k] for k in chosen]
            avoids = any(
                all(s * (a * x + b * y) > 0 for (a, b), s in signed) for x, y in directions
            )
            sector = sum(1 << k for k in chosen)
            assert avoids == all(pinch.lines & ~sector for pinch in found)


def test_partial_fractions_respect_the_i0():
    opposite = family("m - k^2", "k*v", "-k*v")
    with pytest.raises(InputError, match="has no value: the poles of lines 2, 3 pinch"):
        partial_fractions(opposite, [1, 1, 1])
    assert partial_fractions(opposite, [1, 2, -1]).terms == (((1, 1, 0), -1),)
    assert partial_fractions(opposite.with_i0([-1, -1, 1]), [1, 1, 1]).terms == (((1, 0, 2), -1),)
    assert len(partial_fractions(family("m - k^2", "k*v", "w - k*v"), [1, 1, 1]).terms) == 2
    assert "pinch" in str(partial_fractions(opposite)) and "pinch" in str(relations(opposite))


def test_the_parts_keep_their_i0():
    given = family("m - k^2", "k*v", "w - k*v").with_i0([-1, -1, 1])
    assert [part.family.i0 for part in partial_fractions(given, [1, 1, 1]).parts] == [
        (-1, -1),
        (-1, 1),
    ]


def test_a_pinch_that_depends_on_a_symbol_gets_a_note():
    given = family("m - k^2", "k*v", "a*k*v")
    assert "for some signs of the symbols" in str(partial_fractions(given, [1, 1, 1]))
    assert "pinch" not in str(partial_fractions(given.substitute({"a": 2}), [1, 1, 1]))


def test_a_delta_function_pinches_with_either_sign():
    parallel = family("m - k^2", "k*v", "2*k*v")
    assert partial_fractions(parallel, [1, 1, 1]).terms
    with pytest.raises(InputError, match="pinch"):
        partial_fractions(parallel.with_cuts([2]), [1, 1, 1])


def test_the_scale_of_a_linear_line_hides_no_symmetry():
    lines = ["k^2 - 1", "l^2 - 1", "k*v + 1", "2*l*v + 2"]
    top = sector_symmetries(Family.from_denominators(lines, "k l", "v")).classes[-1]
    assert top.order == 2 and sorted(map(str, top.automorphisms[0].factors.values())) == [
        "1/2",
        "2",
    ]


def test_a_relation_is_not_taken_at_an_integral_that_has_no_value():
    light_like = Family.from_denominators(["m - k^2", "k*n"], "k", "n", kinematics={"n^2": 0})
    with pytest.raises(InputError, match=r"I\(1,1\) has no value: d does not regulate line 2"):
        relations(light_like).at(1, 1)
    assert len(relations(light_like).at(1, 0)) and len(relations(light_like).at(1, "1/2"))
    opposite = family("m - k^2", "k*v", "-k*v")
    with pytest.raises(InputError, match="pinch"):
        relations(opposite).at(1, 1, 1, 0)
    assert len(relations(opposite).at(1, 1, 0, 0))


def written_without_i0(family):
    return family.to_kira()["integralfamilies.yaml"], *family.to_script("litered").values()


@pytest.mark.parametrize("keys", [{"i0": [1, -1]}, {"positive_energy": ["k1"]}])
def test_a_writer_refuses_what_its_program_would_get_wrong(keys):
    given = Family.from_dict(Family.load("bubble").to_dict() | keys)
    for write in (given.to_kira, lambda: given.to_script("fire")):
        with pytest.raises(InputError, match="no place for the family's i0"):
            write()


def test_a_conjugate_family_is_written_with_a_comment():
    bubble = Family.load("massive-bubble")
    for plain, conjugate in zip(*map(written_without_i0, (bubble, bubble.with_i0([1, 1])))):
        (added,) = set(conjugate.splitlines()) - set(plain.splitlines())
        assert "no place for the lines' +i0, +i0" in added
