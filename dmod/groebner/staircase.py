"""What a monomial ideal leaves standing: its standard monomials and its dimension."""

from collections.abc import Iterable

from dmod.resources import checkpoint
from dmod.rings import Exponents


def standard_monomials(leads: Iterable[Exponents], size: int) -> list[Exponents] | None:
    """The monomials in `size` variables that no lead divides, or None if they are infinite."""
    corners = set(leads)
    if (0,) * size in corners:
        return []
    if not all(any(lead[i] == sum(lead) for lead in corners) for i in range(size)):
        return None
    found: list[Exponents] = []
    level: set[Exponents] = {(0,) * size}
    while level:
        checkpoint()
        found += sorted(level)
        # A monomial is standard if it is no lead and is reached from all its predecessors.
        arrivals: dict[Exponents, int] = {}
        for monomial in level:
            for i in range(size):
                above = (*monomial[:i], monomial[i] + 1, *monomial[i + 1 :])
                arrivals[above] = arrivals.get(above, 0) + 1
        level = {m for m, ways in arrivals.items() if ways == size - m.count(0)} - corners
    return found


def krull_dimension(leads: Iterable[Exponents], size: int) -> int:
    """The dimension of the quotient, -1 for the unit ideal: `size` less the fewest variables
    that meet every lead."""
    supports = {frozenset(i for i, e in enumerate(lead) if e) for lead in leads}

    def fewest(unmet: list[frozenset[int]], bound: int) -> int:
        checkpoint()
        if not unmet or bound == 0:
            return 0
        excluded: set[int] = set()
        for variable in min(unmet, key=len):
            rest = [support - excluded for support in unmet if variable not in support]
            bound = min(bound, 1 + fewest(rest, bound - 1)) if bound > 1 or not rest else bound
            excluded.add(variable)
        return bound

    return size - fewest(list(supports), size + 1)
