import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliverdict.core.errors import InputError
from reliverdict.core.formula import MAX_LENGTH, Formula, check_name
from reliverdict.core.formula.operations import FUNCTIONS, OPERATORS


def value(text, **values):
    return Formula.parse(text, values).evaluate(values)


def refusal(text, names=("x", "stress")):
    with pytest.raises(InputError) as caught:
        Formula.parse(text, names)
    assert caught.value.code == "invalid_expression"
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*x", 7),
        ("10 - x - 2", 5),
        ("18 / x / 2", 3),
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x * 16", 2),
        ("2 * x^2", 18),
        ("(-x)^3 + x^0 + x^-1", -26 + 1 / 3),
        ("1.5e1 + .5 + 2. + +x", 20.5),
        ("min(5, x, 4) + max(1, x) + abs(-x)", 9),
        ("hypot(x, 4, 12)", 13),
        ("if(x > 2 and not x >= 4, 10, 20)", 10),
        ("if(x < 0 and x < 1 or x == 3, 10, 20)", 10),
        ("5 * (x != 3)", 0),
        ("ln(e) + cos(pi)", 0),
        ("mod(-x, 2)", 1),
    ],
)
def test_operators_follow_the_usual_precedence(text, expected):
    assert value(text, x=3) == pytest.approx(expected)
    assert value(text, x=[3, 3]) == pytest.approx([expected] * 2)


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() & vars(math).keys()))
def test_functions_agree_with_the_standard_library(name):
    arguments = [1.3 if name == "acosh" else 0.3, 0.7][: FUNCTIONS[name].arity]
    text = f"{name}({', '.join('xy'[: len(arguments)])})"
    found = value(text, **dict(zip("xy", arguments, strict=False)))
    assert found == pytest.approx(getattr(math, name)(*arguments), rel=1e-14)


def test_a_variable_may_take_the_name_of_a_constant_or_a_function():
    assert value("e * gamma * gamma(3) * λ", e=5, gamma=7, λ=1) == 70


def test_the_result_has_the_shape_of_the_values_and_never_shares_their_memory():
    x = np.array([1.0, 2.0])
    assert value("5", x=x).tolist() == [5, 5]
    assert not np.shares_memory(value("x", x=x), x)
    assert value("-(x + 1) * (y + 1)", x=x, y=[[0], [1]]).tolist() == [[-2, -3], [-4, -6]]
    assert x.tolist() == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        *(f"1 * (x {operator} 1) " for operator in OPERATORS),
        *(f"1 * (1 {operator} x)" for operator in OPERATORS),
        *(f"{name}(x{', 0' * (known.arity - 1)})" for name, known in FUNCTIONS.items()),
        "x^0",
        "if(not x, 1, 2)",
    ],
)
def test_nan_is_never_swallowed(text):
    assert np.isnan(value(text, x=[math.nan]))


def test_the_branch_not_taken_may_be_undefined():
    assert value("if(x > 0, sqrt(x), 0)", x=[-4, 4]).tolist() == [0, 2]


def test_a_formula_survives_pickling():
    formula = Formula.parse("if(x > 0, erf(x)^3, x^1.5)", ["x", "unused"])
    copy = pickle.loads(pickle.dumps(formula))
    assert copy.evaluate({"x": 1}) == pytest.approx(math.erf(1) ** 3)
    assert copy.names == {"x"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x - stres", "unknown name 'stres' at position 5; did you mean 'stress'?"),
        ("X", "did you mean 'x'?"),
        ("Q", "choose from stress, x"),
        ("sqr(x)", "did you mean 'sqrt'?"),
        ("x(2)", "write x * (...)"),
        ("2x", "position 2; expected an operator, such as *"),
        ("x.real", "unexpected '.' at position 2"),
        ("__import__('os')", 'unexpected "\'"|unknown function'),
        ("[x for x in x]", "position 1"),
        ("(x + 1", "unclosed '(' at position 1"),
        ("x + 1)", "unexpected ')' at position 6"),
        ("x +", "unexpected end of the formula"),
        ("", "unexpected end of the formula"),
        ("sin(x, 1)", "it takes 1, not 2"),
        ("max(x)", "it takes 2 or more, not 1"),
        ("sin", "write sin(...)"),
        ("1 if x else 2", "write if(condition, then, otherwise)"),
        ("if(0 < x < 1, 1, 0)", "chain of comparisons"),
        ("(x > stress)", "is a condition at position 4"),
        ("9^9^9^9", "beyond 1.8e308 at position 4"),
        ("1e999", "beyond 1.8e308"),
        ("x + sqrt(-1)", "undefined at position 5"),
        ("(" * 5000 + "x" + ")" * 5000, "deeper than 100"),
        ("-" * 5000 + "x", "deeper than 100"),
        ("x^" * 5000 + "x", "deeper than 100"),
        ("abs(" * 2000 + "x", "deeper than 100"),
        ("x" + " " * MAX_LENGTH, "shorten it"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_says_where_and_what_to_do(text, message):
    assert any(part in refusal(text) for part in message.split("|"))


def test_a_sum_of_the_greatest_length_is_not_deep():
    terms = MAX_LENGTH // 2
    assert value("+".join("x" * terms), x=1) == terms


@pytest.mark.parametrize("name", ["2x", "a b", "a-b", "and", "x\n"])
def test_a_name_that_no_formula_could_use_is_refused(name):
    with pytest.raises(InputError, match="cannot be used"):
        check_name(name)


PIECES = [*OPERATORS, *FUNCTIONS, *"((())),,xxx 0129.", "not", "1e308", "pi"]


@settings(max_examples=400)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join))
def test_any_text_is_either_evaluated_or_refused_with_a_position(text):
    try:
        outcome = value(text, x=[-1e300, -1, 0, 1e-300, 2]).shape
    except InputError as error:
        outcome = "at position" in str(error)
    assert outcome in ((5,), True)


ARITHMETIC = st.recursive(
    st.sampled_from(["x", "y", "2.0", "0.5"]),
    lambda part: (
        st.builds("{} {} {}".format, part, st.sampled_from("+-*"), part)
        | st.builds("({}) / y".format, part)
        | st.builds("-{}".format, part)
        | st.builds("({})**{}".format, part, st.sampled_from("0123"))
        | st.builds("max({}, abs({}))".format, part, part)
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(ARITHMETIC)
def test_arithmetic_means_what_it_means_in_python(text):
    expected = eval(text, {"x": -1.25, "y": 0.75})
    assert value(text, x=[-1.25], y=[0.75])[0] == pytest.approx(expected, rel=1e-9, abs=1e-9)
