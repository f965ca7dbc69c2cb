"""The examples in the manual, and the names that it mentions."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import dmod as algebra
import loesersabbah
import mellin
from loesersabbah.cli import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_print_what_is_shown(page, dmod, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "yaml"):
        Path(text.split()[1]).write_text(text)
    for example in re.split(r"^\$ dmod ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        assert dmod(*shlex.split(command)) == (0, shown, "")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(test).failed == 0


def test_the_reference_pages_are_complete():
    api, commands = ((ROOT / "docs" / name).read_text() for name in ("api.md", "commands.md"))
    names = algebra.__all__ + mellin.__all__ + loesersabbah.__all__
    assert [name for name in names if f"`{name}`" not in api] == []
    assert [name for name in COMMANDS if f"`{name}" not in commands] == []


def test_the_papers_table_names_real_tests():
    sources = "".join(path.read_text() for path in (ROOT / "tests").rglob("*.py"))
    named = re.findall(r"`(test_\w+)`", (ROOT / "docs/paper.md").read_text())
    assert [name for name in named if f"def {name}(" not in sources] == []
