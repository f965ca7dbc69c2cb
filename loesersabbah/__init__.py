"""How many master integrals there are, and which relations suffice."""

from typing import TYPE_CHECKING

from dmod.lazy import lazy_exports

if TYPE_CHECKING:
    from loesersabbah.counting import Count, count_masters
    from loesersabbah.drawing import draw
    from loesersabbah.euler.classes import torus_class, variety_class
    from loesersabbah.euler.polytope import newton_polytope
    from loesersabbah.localization.dimension import mellin_dimension
    from loesersabbah.localization.reduction import MasterBasis, master_basis
    from loesersabbah.questions.checks import Check, check
    from loesersabbah.questions.graphs import survey_families
    from loesersabbah.questions.momentum import mom_membership
    from loesersabbah.questions.surveys import read_survey, survey
    from loesersabbah.questions.verification import verify_certificate
    from loesersabbah.sectors import SectorTable, sector_table

__all__ = [
    "Check",
    "Count",
    "MasterBasis",
    "SectorTable",
    "check",
    "count_masters",
    "draw",
    "master_basis",
    "mellin_dimension",
    "mom_membership",
    "newton_polytope",
    "read_survey",
    "sector_table",
    "survey",
    "survey_families",
    "torus_class",
    "variety_class",
    "verify_certificate",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "counting": "Count count_masters",
        "drawing": "draw",
        "euler.classes": "torus_class variety_class",
        "euler.polytope": "newton_polytope",
        "localization.dimension": "mellin_dimension",
        "localization.reduction": "MasterBasis master_basis",
        "questions.checks": "Check check",
        "questions.graphs": "survey_families",
        "questions.momentum": "mom_membership",
        "questions.surveys": "read_survey survey",
        "questions.verification": "verify_certificate",
        "sectors": "SectorTable sector_table",
    },
)
