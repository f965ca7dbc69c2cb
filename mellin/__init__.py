"""Feynman integrals as Mellin transforms: families, shift relations and dimension shifts."""

from typing import TYPE_CHECKING

from dmod.lazy import lazy_exports

if TYPE_CHECKING:
    from mellin.dimensions import DimensionShifts, dimension_shifts
    from mellin.families.baikov import baikov_polynomial, gram_determinant
    from mellin.families.catalog import catalog
    from mellin.families.family import Family
    from mellin.identities import Relations, relations
    from mellin.lowering import explicit_bernstein_sato, lowering_in_mom
    from mellin.momentum_ibp import ibp_operators, mom, parametric_ibp_operators
    from mellin.shifts import ShiftAlgebra
    from mellin.sums import Sum
    from mellin.transform import from_tilde, inverse_mellin_transform, mellin_transform, to_tilde

__all__ = [
    "DimensionShifts",
    "Family",
    "Relations",
    "ShiftAlgebra",
    "Sum",
    "baikov_polynomial",
    "catalog",
    "dimension_shifts",
    "explicit_bernstein_sato",
    "from_tilde",
    "gram_determinant",
    "ibp_operators",
    "inverse_mellin_transform",
    "lowering_in_mom",
    "mellin_transform",
    "mom",
    "parametric_ibp_operators",
    "relations",
    "to_tilde",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "dimensions": "DimensionShifts dimension_shifts",
        "families.baikov": "baikov_polynomial gram_determinant",
        "families.catalog": "catalog",
        "families.family": "Family",
        "identities": "Relations relations",
        "lowering": "explicit_bernstein_sato lowering_in_mom",
        "momentum_ibp": "ibp_operators mom parametric_ibp_operators",
        "shifts": "ShiftAlgebra",
        "sums": "Sum",
        "transform": "from_tilde inverse_mellin_transform mellin_transform to_tilde",
    },
)
