"""Every exercise of the book: its check shows no answer, and is fair to a right one."""

import ast

import book
import numpy as np
import pytest

from isofem import exercises

each_notebook = pytest.mark.parametrize("path", book.notebooks(), ids=lambda path: path.stem)


def solutions(path):
    return [part for part in book.parts(book.read(path)) if isinstance(part, book.Solution)]


def judges_in(path, kind):
    for solution in solutions(path):
        for name, judge in exercises.judges(solution.key).items():
            if isinstance(judge, kind):
                yield f"{solution.key}: {name}", judge


def rounded(number, digits):
    return float(f"{number:.{digits}g}")


@each_notebook
def test_a_self_check_holds_only_names(path):
    for solution in solutions(path):
        (cell,) = solution.checks
        names = ", ".join(f"{name}={name}" for name in exercises.judges(solution.key))
        assert ast.unparse(ast.parse(cell.source)) == f"exercises.check({solution.key!r}, {names})"
        assert solution.key.startswith(path.stem.replace("-", "_") + ".")


@each_notebook
def test_a_rounded_answer_passes_and_a_near_miss_is_told_so(path):
    for place, judge in judges_in(path, exercises.Value):
        try:
            right = np.array(judge.expected, dtype=float)
        except (TypeError, ValueError):
            continue  # a formula or a word
        if judge.rtol == 0:
            assert np.all(right == right.round()), f"{place}: only a count may need to be exact"
            continue
        for digits in (3, 4, 6):
            assert judge(np.vectorize(rounded)(right, digits)) == "", place
        if right.any() and judge.rtol < 0.01:
            complaint = judge(right * 1.0173)
            assert "close" in complaint or any(hint in complaint for hint in judge.hints), place


@each_notebook
def test_each_hint_is_earned_by_its_wrong_answer(path):
    for place, judge in judges_in(path, exercises.Value | exercises.Routine):
        assert judge(judge.expected) == "", place
        for hint, wrong in judge.hints.items():
            assert hint in judge(wrong), place


def test_the_nine_node_exercise_asks_more_than_the_earlier_one():
    program = book.CHAPTERS / "your-own-program.ipynb"
    (earlier,) = (each for each in solutions(program) if each.label == "ex-program-nine")
    names = {"np": np}
    for cell in [*book.code_cells(book.read(program)), *earlier.working]:
        if cell.cell_type == "code":
            functions = [n for n in ast.parse(cell.source).body if isinstance(n, ast.FunctionDef)]
            exec("\n".join(map(ast.unparse, functions)), names)
    judge = exercises.judges("nine_and_eight_nodes.nine")["quad9_stiffness"]
    assert judge(names["quad9_stiffness"]).startswith("passes `fe.check_element`. But")
