"""What a self-check accepts, and what it says of the rest."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from isofem.notebook import check_answer

a, b = sp.symbols("a b")
ROOT = 1 / np.sqrt(5)
TABLE = np.array([[1.234567, -0.002345], [0.0, 7.654321]])


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (sp.Rational(1, 3), 1 / 3),
        (np.array([1.0, 2.0]), [1, 2]),
        (1e-14, 0),
        (0.447, ROOT),
        (0.4472, ROOT),
        (0.447214, 1 / sp.sqrt(5)),
        (0.5, 0.49962),
        (12300, 12345.6),
        (1.13, 1.125),  # a tie may go either way
        (1.12, 1.125),
        (TABLE.round(3), TABLE),
        ([[1.23, -0.00234], [0, 7.654]], TABLE),
        (sparse.csr_array(TABLE), TABLE),
        (sp.Matrix([1, 2]), (1, 2)),
        ((a - 1) * (a + 1), a**2 - 1),
        (sp.Symbol("a", positive=True) / 3, a / 3),
        (0.333 * a * b, a * b / 3),
        (sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1, 0),
        (" Locking", "locking"),
        (np.True_, True),
    ],
)
def test_accepted(answer, expected, capsys):
    check_answer("mine", answer, expected)
    assert "`mine` is right" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("answer", "expected", "words"),
    [
        (..., 0, "no value yet"),
        ([1, ...], [1, 2], "no value yet"),
        (1, [1, 1], "shape"),
        (np.nan, 2, "not finite"),
        ("0.447", ROOT, "should hold numbers"),
        (1 + 2 * sp.I, 1, "real number"),
        (0.0017 * a**2, a**2 / 600, "close"),
        (0.002 * a**2, a**2 / 600, "not right yet"),
        (0.45, ROOT, "close"),
        (0.4473, ROOT, "close"),
        (0.448, ROOT, "close"),
        (0.15, 0.1549, "close"),
        (0.6, ROOT, "not right yet.$"),
        ([100, 0], [100, 0.3], "1 of its 2"),
        ([1.234, 0], [1.234, 0.0123], "1 of its 2"),
        (TABLE.round(2), TABLE, "not right"),
        (-ROOT, ROOT, "signs"),
        (TABLE.T, TABLE, "rows and columns"),
        ([2, 1], [1, 2], "order"),
        (4 * TABLE, TABLE, "factor"),
        (a**2, a**2 - 1, "not right"),
        (0.3 * a, a / 3, "not right"),
        (1.0, 1 - a**2 / 600, "not right"),
        (b / 3, a / 3, "depends on b"),
        (sp.Function("f")(a), a, "real number"),
        ("hourglass", "locking", "not right"),
    ],
)
def test_refused(answer, expected, words):
    with pytest.raises(AssertionError, match=f"mine .*{words}") as caught:
        check_answer("mine", answer, expected)
    assert "447" not in str(caught.value)


def test_with_no_tolerance_nothing_may_be_rounded():
    with pytest.raises(AssertionError):
        check_answer("count", 12300, 12345, rtol=0)


@given(st.floats(1, 9.99), st.integers(-9, 9), st.sampled_from([1, -1]), st.integers(3, 9))
def test_every_right_rounding_passes_and_its_neighbours_do_not(mantissa, power, sign, digits):
    number = sign * mantissa * 10.0**power
    typed = f"{number:.{digits - 1}e}"
    check_answer("mine", float(typed), number)
    with pytest.raises(AssertionError, match="mine"):
        check_answer("mine", number * 1.011, number)
