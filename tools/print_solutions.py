"""In print nothing folds, so the solutions go to the back of the book."""

from docutils import nodes
from sphinx import addnodes
from sphinx_exercise.nodes import solution_node


def move_to_the_back(tree: nodes.document) -> None:
    """Gather the solutions in a last appendix, and leave a page number under each exercise."""
    appendix = nodes.section("", nodes.title("", "Solutions to the exercises"))
    pages = list(tree.findall(addnodes.start_of_file))
    for page in pages:
        if not (solutions := list(page.findall(solution_node))):
            continue
        # LaTeX names a label after the page that it stands on, so each keeps its own page.
        moved = addnodes.start_of_file(docname=page["docname"])
        moved += nodes.section("", page.next_node(nodes.title).deepcopy())
        for solution in solutions:
            label = f"solution:{solution['target_label']}"
            take_self_checks(solution)
            solution.parent.replace(solution, _pointer(label))
            solution.insert(1, nodes.raw("", rf"\phantomsection\label{{{label}}}", format="latex"))
            moved[0] += solution
        appendix += moved
    pages[-1].parent.append(appendix)


def take_self_checks(solution: solution_node) -> list[nodes.container]:
    """Remove a solution's self-check cells, and return them."""
    cells = [c for c in solution.findall(nodes.container) if "tag_self-check" in c["classes"]]
    for cell in cells:
        cell.parent.remove(cell)
    return cells


def _pointer(label: str) -> nodes.raw:
    code = rf"\par\nopagebreak\hfill{{\small\emph{{Solution on page~\pageref{{{label}}}.}}}}\par"
    return nodes.raw("", code + "\n", format="latex")
