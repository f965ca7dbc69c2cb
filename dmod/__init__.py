"""Weyl algebras, Gröbner bases, annihilators, b-functions and de Rham cohomology."""

from typing import TYPE_CHECKING

from dmod.lazy import lazy_exports

if TYPE_CHECKING:
    from dmod.annihilators import Annihilator, annihilator
    from dmod.bfunctions import BernsteinSato, bernstein_sato
    from dmod.derham import DeRham, de_rham
    from dmod.errors import InputError, OutOfMemory, OutOfTime, Undecided
    from dmod.groebner.ideals import GroebnerBasis, Ideal, Submodule
    from dmod.operators import Operator
    from dmod.orders import Order
    from dmod.rational import Polynomial, RationalFunction
    from dmod.resources import limits
    from dmod.restrictions import (
        integration,
        integration_cohomology,
        restriction,
        restriction_cohomology,
        weight_bfunction,
    )
    from dmod.weyl import PolynomialRing, WeylAlgebra

__all__ = [
    "Annihilator",
    "BernsteinSato",
    "DeRham",
    "GroebnerBasis",
    "Ideal",
    "InputError",
    "Operator",
    "Order",
    "OutOfMemory",
    "OutOfTime",
    "Polynomial",
    "PolynomialRing",
    "RationalFunction",
    "Submodule",
    "Undecided",
    "WeylAlgebra",
    "annihilator",
    "bernstein_sato",
    "de_rham",
    "integration",
    "integration_cohomology",
    "limits",
    "restriction",
    "restriction_cohomology",
    "weight_bfunction",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "annihilators": "Annihilator annihilator",
        "bfunctions": "BernsteinSato bernstein_sato",
        "derham": "DeRham de_rham",
        "errors": "InputError OutOfMemory OutOfTime Undecided",
        "groebner.ideals": "GroebnerBasis Ideal Submodule",
        "operators": "Operator",
        "orders": "Order",
        "rational": "Polynomial RationalFunction",
        "resources": "limits",
        "restrictions": (
            "integration integration_cohomology restriction restriction_cohomology weight_bfunction"
        ),
        "weyl": "PolynomialRing WeylAlgebra",
    },
)
