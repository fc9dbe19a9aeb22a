import numpy as np
import pandas as pd

from isofem.notebook import markup, show_math, show_table


def test_round_off_does_not_show(capsys):
    for noise in (-1e-15, 1e-15):
        show_math("K =", np.array([0.125 + noise, noise, -0.0]), form=".2f")
    first, second = capsys.readouterr().out.split("$$\n$$")
    assert "0.12 & 0.00 & 0.00" in first
    assert first.strip("$\n") == second.strip("$\n")
    assert markup.cell(-1e-9, ".3f") == "0.000"


def test_a_long_table_is_shown_in_full(capsys):
    show_table(pd.DataFrame({"n": range(200), "half": np.arange(200) / 2}), ".1f")
    assert "| 101 | 50.5 |" in capsys.readouterr().out
