"""`dmod restrict`: the restriction of a system."""

from dmod.dmodules.cohomology import restriction_cohomology
from dmod.dmodules.restrictions import restriction, restriction_ideal
from loesersabbah.cli.delivery import Output
from loesersabbah.cli.frame import computation
from loesersabbah.cli.images import Functor, image_options
from loesersabbah.cli.operators import OperatorInput, on_operators


@computation
@on_operators
@image_options
def command(
    given: OperatorInput, along: str | None, module: bool, cohomology: bool, seed: int
) -> Output:
    """Restrict a system to where some variables are zero."""
    functor = Functor("restriction", restriction_ideal, restriction, restriction_cohomology)
    return functor.output(given, along, module, cohomology, seed)
