"""The arguments of the commands that take operators."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import click

from dmod.annihilators import annihilator
from dmod.errors import InputError, located, quoted, suggestion
from dmod.groebner.ideals import Ideal
from dmod.parsing import symbols_in
from dmod.powers import remarks
from dmod.rational import checked_names
from dmod.rings import natural_order
from dmod.weyl import WeylAlgebra
from loesersabbah.cli.common import Function, choice_options, options, read_family, read_settings
from mellin.formats.sources import names_a_family


def on_ideal(function: Function) -> Function:
    """Turn OPERATOR... into the arguments `ideal` and `notes`. A family stands for Ann(G^s)."""

    @functools.wraps(function)
    def loaded(
        texts: Sequence[str],
        variables: str | None,
        settings: Sequence[str],
        name: str | None,
        sector: str | None,
        modulus: int | None = None,
        **rest: Any,
    ) -> Any:
        values = read_settings(settings)
        if len(texts) == 1 and names_a_family(texts[0]):
            found = annihilator(read_family(texts[0], values, name, sector).G, seed=rest["seed"])
            ideal = found.ideal
            notes = ["the ideal is Ann(G^s)", *remarks(found.algebra, found.point)]
        elif name is not None or sector is not None:
            raise InputError("--family and --sector go with a family, not with operators")
        else:
            ideal, notes = _read_ideal(texts, variables, values), []
        algebra = ideal.algebra
        if modulus is not None:
            finite = WeylAlgebra(
                algebra.variables,
                algebra.parameters,
                modulus=modulus,
                derivatives=algebra.derivatives,
            )
            ideal = finite.ideal(P._moved(finite) for P in ideal.generators)
        names = [", ".join(group) or "none" for group in (algebra.variables, algebra.parameters)]
        notes.append("variables: {}; parameters: {}".format(*names))
        return function(ideal=ideal, notes=notes, **rest)

    return options(
        click.argument("texts", metavar="OPERATOR...", nargs=-1, required=True),
        click.option(
            "--variables",
            metavar="X,Y",
            help="Default: x, y, z, x1, ... and every name that has a derivative, as t has Dt.",
        ),
        *choice_options,
    )(loaded)


def _read_ideal(texts: Sequence[str], declared: str | None, values: dict[str, str]) -> Ideal:
    names = set().union(*map(symbols_in, texts))
    if declared is not None:
        variables = checked_names(declared, "the variable")
    else:
        derived = {name[1:] for name in names if re.fullmatch(r"D[^\W\d]\w*", name)}
        usual = {name for name in names - values.keys() if re.fullmatch("[xyz][0-9]*", name)}
        variables = natural_order(derived | usual)
        if not variables and len(texts) == 1 and texts[0].strip() in names:
            raise InputError(f"no file, folder or catalog family {quoted(texts[0])}")
    parameters = natural_order(names - {*variables, *(f"D{x}" for x in variables)})
    if stray := [name for name in parameters if re.fullmatch(r"D[^\W\d]\w*", name)]:
        raise InputError(f"{stray[0]} is a derivative, but --variables lacks {stray[0][1:]}")
    for name in values.keys() - set(parameters):
        raise InputError(
            f"--set: there is no parameter {quoted(name)}{suggestion(name, parameters)}"
        )
    kept = natural_order(
        set(parameters) - values.keys() | set().union(*map(symbols_in, values.values()))
    )
    wide, algebra = (
        WeylAlgebra(variables, natural_order(parameters + kept)),
        WeylAlgebra(variables, kept),
    )
    operators = []
    for number, text in enumerate(texts, 1):
        with located(f"operator {number}"):
            operators.append(wide(text).substitute(values)._moved(algebra))
    return algebra.ideal(operators)
