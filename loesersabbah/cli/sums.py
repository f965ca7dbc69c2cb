"""The flags of the commands that print sums of integrals."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import click

from dmod.errors import InputError
from loesersabbah.cli.common import Function, Output, choice_options, options, read_settings
from mellin.formats.sources import load
from mellin.sums import FORMATS, Equations


def printing_sums(function: Function) -> Function:
    """Like `on_family`, but --set also takes the dimension and the indices: they arrive as
    `values`. The function returns Equations, which --at and --format then apply to."""

    @functools.wraps(function)
    def loaded(
        source: str,
        settings: Sequence[str],
        name: str | None,
        sector: str | None,
        language: str,
        at: str | None,
        **rest: Any,
    ) -> Equations | Output:
        context = click.get_current_context()
        if context.meta["json"] and language not in ("text", "json"):
            raise InputError(f"--json and --format {language} exclude each other")
        given = read_settings(settings)
        family = load(source, name, sector, parameters=given)
        ours = re.compile("d_*|n_*[0-9]+")
        values = {
            k: v for k, v in given.items() if ours.fullmatch(k) and k not in family.parameters
        }
        family = family.substitute({k: v for k, v in given.items() if k not in values})
        result = function(family=family, values=values, **rest)
        if at is not None:
            result = result.at(*at.split(","))
        return result if context.meta["json"] else Output({}, result.format(language))

    return options(
        click.argument("source", metavar="INPUT"),
        *choice_options,
        click.option(
            "--format", "language", type=click.Choice(FORMATS), default="text", show_default=True
        ),
        click.option("--at", metavar="1,1,0", help="Write the result at these indices."),
    )(loaded)


numerators_option = click.option(
    "--numerators/--no-numerators", default=True, help="Give the declared numerators an index."
)
