"""`dmod integrate`: the integration of a system."""

from dmod.dmodules.cohomology import integration_cohomology
from dmod.dmodules.restrictions import integration, integration_ideal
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
    """Integrate a system over some of its variables."""
    functor = Functor("integration", integration_ideal, integration, integration_cohomology)
    return functor.output(given, along, module, cohomology, seed)
