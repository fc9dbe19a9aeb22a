"""The mechanism of the self-checks. tests/book holds each exercise to its rules."""

import numpy as np
import pytest

import isofem as fe
from isofem import exercises
from isofem.exercises import Routine, Stiffness, Value, grading


def mean_and_count(values):
    return np.mean(values), len(values)


def right_element(coords, D, thickness):
    return fe.stiffness(fe.Quad4, coords, fe.Anisotropic(D), thickness=thickness)


@pytest.fixture
def complaint(monkeypatch):
    judges = {
        "area": Value(7.125, hints={"That is twice the area.": 14.25}),
        "mean": Routine(
            mean_and_count,
            [([1.0, 2.0, 6.0],), ([4.0, 7.0],)],
            hints={"That is the median.": lambda values: (np.median(values), len(values))},
        ),
        "element": Stiffness(fe.Quad4),
    }
    monkeypatch.setattr(grading, "judges", lambda key: judges)

    def complaint(**answers):
        with pytest.raises(AssertionError) as caught:
            exercises.check("chapter.name", **answers)
        assert caught.value.__context__ is None  # or Jupyter would show the answers' module
        return "\n".join(caught.value._render_traceback_())

    return complaint


def test_right_answers_are_confirmed_beside_wrong_ones(complaint, capsys):
    text = complaint(area=..., mean=mean_and_count, element=right_element)
    assert text.startswith("✗ area has no value yet")
    assert "`mean`, `element` are right" in capsys.readouterr().out


def test_a_foreseen_answer_gets_its_hint_even_when_rounded(complaint):
    assert "twice the area" in complaint(area=14.3)
    assert "twice" not in complaint(area=9)


def test_a_routine_is_tried_on_every_case(complaint):
    assert "new data" in complaint(mean=lambda values: (3, 3))
    assert "the median" in complaint(mean=lambda values: (np.median(values), len(values)))
    assert "2 parts" in complaint(mean=np.mean)
    assert "returns nothing" in complaint(mean=lambda values: None)
    assert "function itself" in complaint(mean=3.0)


def test_a_routine_may_spoil_its_arguments(complaint, capsys):
    def destructive(values):
        result = mean_and_count(values)
        values.clear()
        return result

    complaint(area=..., mean=destructive)
    assert "`mean` is right" in capsys.readouterr().out


def test_an_exception_shows_the_readers_line(complaint):
    def broken(values):
        return values[9]

    assert "at `return values[9]`. IndexError" in complaint(mean=broken)


def test_an_element_gets_the_checkers_diagnosis(complaint):
    assert "missing thickness" in complaint(
        element=lambda coords, D, t: right_element(coords, D, 1)
    )


def test_an_unknown_answer_is_named(complaint):
    with pytest.raises(fe.IsofemError, match="area, mean, element"):
        exercises.check("chapter.name", aera=1)


@pytest.mark.parametrize("key", ["", "nowhere.name", "strains.nothing", "strains", "strains.np", 3])
def test_an_unknown_exercise(key):
    with pytest.raises(fe.IsofemError, match="no exercise"):
        exercises.check(key, area=1)
