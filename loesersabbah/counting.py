"""The number of master integrals, and the choice of a way to it."""

from dataclasses import dataclass, field
from typing import Any

from dmod.errors import InputError, quoted, suggestion
from dmod.primes import DEFAULT_SEED
from dmod.results import Certainty, Result, certainty_text, counted
from loesersabbah.euler.critical_points import FORMULATIONS, count_critical_points
from loesersabbah.euler.polytope import scaleless_reason
from mellin.families.family import Family, as_family

METHODS = ("auto", "critical-points", "localization")


@dataclass(frozen=True)
class Count(Result):
    """A number of master integrals. `details` and `notes` depend on the method."""

    masters: int
    method: str
    certainty: Certainty
    seed: int
    kinematics: str
    notes: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict, hash=False)

    def __int__(self) -> int:
        return self.masters

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        return data | data.pop("details") | {"notes": list(self.notes)}

    def __str__(self) -> str:
        bound = "at least " * (self.certainty == "lower-bound")
        lines = [
            bound + counted(self.masters, "master integral"),
            "  counted     with all subsectors, without symmetries",
            f"  kinematics  {self.kinematics}",
            f"  method      {self.method} ({certainty_text(self.certainty, self.seed)})",
        ]
        return "\n".join(lines + [f"  note        {note}" for note in self.notes])


def count_masters(
    family: Family | object,
    method: str = "auto",
    *,
    formulation: str | None = None,
    seed: int = DEFAULT_SEED,
) -> Count:
    """(-1)^N times the Euler characteristic of the torus minus {G = 0}."""
    family = as_family(family)
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}{suggestion(method, METHODS)}")
    if formulation not in (None, *FORMULATIONS):
        raise InputError(f"the formulation is {' or '.join(FORMULATIONS)}")
    kinematics = family._kinematics_text()
    if method == "localization":
        from loesersabbah.localization.dimension import count_by_localization

        return Count(count_by_localization(family, seed), method, "probable", seed, kinematics)
    if reason := scaleless_reason(family):
        return Count(0, "newton-polytope", "proved", seed, kinematics, (f"scaleless: {reason}",))
    masters = count_critical_points(family, formulation or "parametric", seed)
    return Count(masters, "critical-points", "probable", seed, kinematics)
