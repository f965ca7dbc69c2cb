import click

from dmod.annihilators import Annihilator, annihilator_of
from dmod.errors import InputError
from dmod.powers import Power
from loesersabbah.cli.common import computation, on_family
from mellin.families.family import Family


@computation
@on_family
@click.option("--order", type=click.IntRange(0), metavar="K", help="Ann^K: up to this order.")
@click.option("--symbolic", is_flag=True, help="With --order: keep the kinematics symbolic.")
def command(family: Family, order: int | None, symbolic: bool, seed: int) -> Annihilator:
    """Find the operators that annihilate f^s, for a polynomial or a family's G."""
    if symbolic and order is None:
        raise InputError("--symbolic needs --order")
    return annihilator_of(Power.of(family.G, None, seed, symbolic), order, seed)
