"""What every result object shares."""

from typing import Any, Literal, TypeAlias

Certainty: TypeAlias = Literal["proved", "probable", "lower-bound"]


class Result:
    """Prints as its `str` in a terminal and in Jupyter. `to_dict` is the command's JSON."""

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        # IPython would prefer a dataclass's own __repr__ to an inherited _repr_pretty_.
        return {"text/plain": str(self)}


def certainty_text(certainty: Certainty, seed: int) -> str:
    return certainty if certainty == "proved" else f"{certainty}, seed {seed}"


def weakest(*certainties: Certainty) -> Certainty:
    return max(certainties, key=("proved", "probable", "lower-bound").index, default="proved")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)
