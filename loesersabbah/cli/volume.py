from loesersabbah.cli.common import computation, on_family
from loesersabbah.euler.polytope import NewtonPolytope, newton_polytope
from mellin.families.family import Family


@computation
@on_family
def command(family: Family, seed: int) -> NewtonPolytope:
    """Find the dimension and the normalised volume of the Newton polytope of G."""
    return newton_polytope(family)
