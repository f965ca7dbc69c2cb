"""Lists, operators and values as people type them."""

import pytest


@pytest.mark.parametrize("text", ["{{2,1},{1,2}}", "((2, 1), (1, 2))", "[[2 1] [1 2]]"])
def test_a_list_on_the_command_line(dmod, text):
    table = dmod("reduce", "bubble", "--integral", text, "--json").json["table"]
    assert [row["integral"] for row in table] == [[2, 1], [1, 2]]


@pytest.mark.parametrize("command", ["masters", "reduce --integral 2,1", "diffeq"])
def test_an_empty_file_of_preferred_masters(dmod, tmp_path, command):
    (tmp_path / "basis").write_text("# nothing yet\n")
    outcome = dmod(*command.split(), "bubble", "--preferred", tmp_path / "basis")
    assert (outcome.status, "lists no integrals" in outcome.err) == (2, True)


def with_operators(dmod, tmp_path, text):
    (tmp_path / "operators").write_text(text)
    return dmod("groebner", "--operators", tmp_path / "operators")


@pytest.mark.parametrize(
    "text",
    [
        "x*Dx^2\n    + (1 - x)*Dx\n    - 12\nDy",
        "x*Dx^2\n+ (1 - x)*Dx - 12\n\n-Dy",
        "x*Dx^2 +\n(1 -\n x)*Dx -  # a remark\n12\n Dy",
        "x*Dx^2 + (1 - x)\n*Dx - 1\\\n2,\n   - Dy;",
    ],
)
def test_a_wrapped_operator_is_joined(dmod, tmp_path, text):
    assert with_operators(dmod, tmp_path, text) == dmod("groebner", "x*Dx^2+(1-x)*Dx-12", "Dy")


def test_a_minus_sign_that_starts_an_operator_gets_a_note(dmod, tmp_path):
    note = "# a minus sign was taken to start a new operator, on line 2\n"
    apart = dmod("groebner", "x*Dx^2", "0 - x*Dx + 1").out
    assert with_operators(dmod, tmp_path, "x*Dx^2\n-x*Dx + 1").out == note + apart
    assert with_operators(dmod, tmp_path, "x*Dx^2,\n-x*Dx + 1").out == apart


@pytest.mark.parametrize(
    "text",
    ["Dx^2\n- x*Dx", "Dx^2\n-3/4", "Dx^2\n  -x*Dx", "x\n   Dx", "\nDx +\n1\n-Dy", "Dx\n\n+ Dy"],
)
def test_a_line_that_may_be_wrapped_is_refused(dmod, tmp_path, text):
    outcome = with_operators(dmod, tmp_path, text)
    assert outcome.status == 2
    assert f"line {len(text.splitlines())}: does this continue" in outcome.err


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("rank t*D^2+1 --variables t", "That is Dt"),
        ("rank t*D^2+1", "That is Dt"),
        ("groebner x*D-1", "That is Dx"),
        ("rank x*d^2+1", "That is Dx"),
        ("solve theta^2-z*(theta+1)^2", "That is (z*Dz)"),
    ],
)
def test_a_derivative_without_its_variable_is_refused(dmod, words, hint):
    outcome = dmod(*words.split())
    assert (outcome.status, hint in outcome.err) == (2, True)


def test_d_is_a_parameter_beside_a_derivative_and_in_polynomials(dmod):
    assert dmod("rank", "x*Dx - D", "--json").json["rank"] == 1
    assert "parameters: C, D" in dmod("groebner", "C*x + D*y").out
    assert "parameters: d" in dmod("groebner", "x^2 - d").out


@pytest.fixture
def bubble(tmp_path):
    """Write a bubble with this squared mass, and return its file."""

    def written(mass):
        file = tmp_path / "bubble.yaml"
        file.write_text(
            f"edges: [[1, 2, {mass}], [1, 2]]\nlegs: {{p: 1, q: 2}}\nkinematics: {{p^2: s}}"
        )
        return file

    return written


@pytest.mark.parametrize(
    "command", ["polynomials", "reduce --integral 2,1", "dimshift", "diffeq", "ann-product"]
)
def test_a_value_for_a_square(dmod, bubble, command):
    found = dmod(*command.split(), bubble("m^2"), "--set", "m**2=2*a", "--set", "a=1")
    expected = dmod(*command.split(), bubble("msq"), "--set", "msq=2*a", "--set", "a=1")
    assert found.status == 0
    assert found.out == expected.out.replace("msq", "m^2")


@pytest.mark.parametrize("words", ["groebner x*Dx-{}", "count x^2+{}*x*y+y^2+x"])
def test_a_value_for_a_square_without_a_family(dmod, words):
    found = dmod(*words.format("m^2").split(), "--set", "m^2=2")
    assert found.out == dmod(*words.format("a").split(), "--set", "a=2").out.replace("a =", "m^2 =")
    assert "m occurs alone" in dmod(*words.format("m").split(), "--set", "m^2=2").err
