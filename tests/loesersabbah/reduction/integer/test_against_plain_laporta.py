"""Bases and printed tables, against a plain Laporta solver that shares no code with ours."""

import pytest
from plain_laporta import comparison, generator
from plain_laporta.campaign import campaign, check, describe, modes, printed
from plain_laporta.family import Family
from plain_laporta.sectors import Sectors
from plain_laporta.solver import solutions
from plain_laporta.symmetries import symmetries

# Seeds whose families are quick to solve, and which together have every special kind.
SAMPLE = (4, 5, 7, 13, 14, 16, 17, 26, 29, 44, 68, 70, 71, 72, 82, 97, 110, 154, 166, 206)


@pytest.mark.parametrize("seed", SAMPLE)
def test_a_generated_family_agrees(seed):
    case = generator.case(seed)
    for with_symmetries in modes(case):
        verdict = check(case, with_symmetries)
        assert verdict.outcome == comparison.AGREES, describe(case, with_symmetries, verdict)


def test_the_sample_has_every_kind_together_with_symmetries():
    kinds, has_generic_line, has_unequal_scales = set(), False, False
    cases = [generator.case(seed) for seed in SAMPLE]
    for case in cases:
        family = Family(case.data, case.values)
        for symmetry in symmetries(family, Sectors(family)):
            kinds.update(case.kinds)
            has_generic_line |= bool(family.generic)
            has_unequal_scales |= any(
                family.is_square(line) and abs(factor) != 1 for line, _, factor in zip(*symmetry)
            )
    assert kinds >= set(generator.KINDS) - {"plain"}
    assert has_generic_line and has_unequal_scales
    assert {len(case.data["loop_momenta"]) for case in cases} == {1, 2}
    assert any(case.is_modular for case in cases) and any("d" in case.values for case in cases)
    assert any(case.ill_defined_target for case in cases)


@pytest.mark.slow
def test_a_thousand_generated_families_agree():
    assert set(campaign(range(1120))) == {comparison.AGREES}


BUBBLE = {
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "denominators": ["m^2 - k^2", "m^2 - (k+p)^2"],
    "kinematics": {"p^2": "s"},
}
TARGETS = [(0, 2), (2, 1)]


@pytest.fixture(scope="module")
def texts():
    return printed(generator.Case(0, [], BUBBLE, {}, False, False, TARGETS, None), True)


def outcome(basis, table):
    return comparison.judge(basis, table, TARGETS, solutions(Family(BUBBLE))).outcome


@pytest.mark.parametrize(
    "right, wrong, expected",
    [
        ("d - 3", "d - 4", comparison.WRONG_ROW),
        ("m^2", "m^2^3", comparison.WRONG_ROW),
        ("*I(1,1)", "*I(1,2)", comparison.WRONG_ROW),
        ("I(0,2) =", "I(0,3) =", comparison.WRONG_ROW),
        ("*I(1,1)", "*I(0,1)", comparison.DEPENDENT_MASTERS),
        ("# 2 master", "# 3 master", comparison.WRONG_SIZE),
        ("*I(1,1)", " I(1,1)", comparison.UNREADABLE),
        ("*I(1,1)", "*I(1,30)", comparison.INCONCLUSIVE),
    ],
)
def test_a_spoiled_table_is_noticed(texts, right, wrong, expected):
    basis, table = texts
    assert outcome(basis, table) == comparison.AGREES
    assert outcome(basis, table.replace(right, wrong)) == expected


@pytest.mark.parametrize(
    "masters, expected",
    [
        (["I(0,3)", "I(2,1)"], comparison.AGREES),
        (["I(1,0)", "I(0,1)"], comparison.DEPENDENT_MASTERS),
        (["I(1,1)"], comparison.WRONG_SIZE),
        (["I(1,0)", "I(0,1)", "I(1,1)"], comparison.WRONG_SIZE),
    ],
)
def test_any_basis_will_do_but_it_must_be_one(texts, masters, expected):
    basis = "\n".join([f"# {len(masters)} master integrals", *masters])
    assert outcome(basis, texts[1]) == expected
