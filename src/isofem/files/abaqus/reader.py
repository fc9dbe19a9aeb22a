"""Abaqus input files: a flat list of nodes and elements, or parts placed as instances."""

from dataclasses import dataclass, field

import numpy as np

from ...errors import MeshFileError
from ..contents import CellBlock, Contents, Numbering, joined
from ..source import Source
from .data import element_of, element_table, node_table, placed, whole_number_in
from .keywords import Keyword, fields_of, read_keywords
from .sets import Labels, Sets, cells_and_sides, read_set, read_surface

ENCLOSING = ("PART", "ASSEMBLY", "INSTANCE", "STEP")
# These make or move nodes and elements, so to pass over them would give a wrong mesh.
UNSUPPORTED = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT")


@dataclass
class Scope:
    """The keywords of a part, an instance or the model itself; ``opening`` begins them."""

    name: str
    opening: Keyword | None = None
    keywords: list[Keyword] = field(default_factory=list)

    def named(self, *names: str) -> list[Keyword]:
        """Its keywords of some kinds, in order."""
        return [keyword for keyword in self.keywords if keyword.name in names]


def read_abaqus(data: bytes, source: Source) -> Contents:
    """The contents of an ``.inp`` file."""
    model, parts, instances = _scopes(read_keywords(data, source))
    if parts and not instances:
        source.notices.append("No *INSTANCE places the parts; they are read as they stand.")
    reader = Reader(source)
    for scope in [*(_with_parts(instances, parts, source) or parts), model]:
        reader.read(scope)
    return reader.contents()


def _scopes(keywords: list[Keyword]) -> tuple[Scope, list[Scope], list[Scope]]:
    """The keywords sorted into the model's own, its parts and its instances."""
    model = current = Scope("")
    found: dict[str, list[Scope]] = {"PART": [], "INSTANCE": []}
    unclosed: list[Keyword] = []
    for keyword in keywords:
        with keyword.blamed():
            if keyword.name in UNSUPPORTED and (keyword.lines or keyword.name != "SYSTEM"):
                raise MeshFileError("This is not supported; list every node and element in place.")
            if keyword.name in found:
                current = Scope(keyword.required("NAME"), keyword)
                found[keyword.name].append(current)
        if keyword.name in ENCLOSING:
            unclosed.append(keyword)
        elif unclosed and keyword.name == f"END{unclosed[-1].name}":
            unclosed.pop()
            current = model
        else:
            current.keywords.append(keyword)
    if unclosed:
        name, place = unclosed[-1].name, unclosed[-1].place
        raise MeshFileError(f"The file is cut off: *{name} at {place} has no *END {name}.")
    return model, found["PART"], found["INSTANCE"]


def _with_parts(instances: list[Scope], parts: list[Scope], source: Source) -> list[Scope]:
    """The instances, each with the keywords of its part before its own."""
    by_name, used = {part.name.casefold(): part for part in parts}, set()
    for instance in instances:
        assert instance.opening is not None
        with instance.opening.blamed():
            name = instance.opening.required("PART")
            if name.casefold() not in by_name:
                raise MeshFileError(f"There is no part called {name!r}.")
        part = by_name[name.casefold()]
        if part.name in used:
            size = sum(64 + sum(map(len, keyword.lines)) for keyword in part.keywords)
            source.spend(size, f"the instance {instance.name!r}")
        used.add(part.name)
        instance.keywords = part.keywords + instance.keywords
    return instances


class Reader:
    """Collects the nodes, elements and sets of one scope after another; the model comes last."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.points: list[np.ndarray] = [np.empty((0, 3))]
        self.blocks: list[CellBlock] = []
        self.node_ids: list[int] = []
        self.cell_ids: list[int] = []
        self.nodes: dict[str, Labels] = {}
        self.cells: dict[str, Labels] = {}
        self.surfaces: dict[str, Sets] = {}

    def read(self, scope: Scope) -> None:
        """Add a scope."""
        key = scope.name.casefold()
        if key in self.nodes:
            raise MeshFileError(f"Two instances or parts are called {scope.name!r}.")
        nodes = self.nodes[key] = self._read_nodes(scope)
        cells = self.cells[key] = self._read_elements(scope, nodes)
        surfaces = self.surfaces[scope.name] = Sets(self.source)
        for keyword in scope.named("ELSET") + scope.named("NSET") + scope.named("SURFACE"):
            with keyword.blamed():
                if keyword.name == "SURFACE":
                    read_surface(keyword, nodes, cells, surfaces)
                elif keyword.name == "NSET" and "ELSET" in keyword.options:
                    names = fields_of(",".join([keyword.options["ELSET"], *keyword.lines]))
                    members = self._nodes_of(joined(map(cells.find, names)))
                    nodes.sets.add(keyword.required("NSET"), members)
                else:
                    read_set(keyword, nodes if keyword.name == "NSET" else cells)

    def _read_nodes(self, scope: Scope) -> Labels:
        first, sets, tables = len(self.node_ids), Sets(self.source), [np.empty((0, 3))]
        for keyword in scope.named("NODE"):
            with keyword.blamed():
                ids, points = node_table(keyword)
            if name := keyword.options.get("NSET"):
                sets.add(name, len(self.node_ids) + np.arange(len(ids)))
            self.node_ids += ids
            tables.append(points)
        self.points.append(np.vstack(tables))
        if scope.opening and scope.opening.name == "INSTANCE":
            with scope.opening.blamed():
                self.points[-1] = placed(self.points[-1], scope.opening)
        return Labels(Numbering(self.node_ids[first:], "node"), first, sets, self.nodes)

    def _read_elements(self, scope: Scope, nodes: Labels) -> Labels:
        first, sets = len(self.cell_ids), Sets(self.source)
        for keyword in scope.named("ELEMENT"):
            start = len(self.cell_ids)
            with keyword.blamed():
                self._read_block(keyword, nodes)
            if name := keyword.options.get("ELSET"):
                sets.add(name, np.arange(start, len(self.cell_ids)))
        return Labels(Numbering(self.cell_ids[first:], "element"), first, sets, self.cells)

    def _read_block(self, keyword: Keyword, nodes: Labels) -> None:
        element = element_of(keyword.required("TYPE"))
        if not keyword.lines:
            raise MeshFileError("No elements follow. Is the file cut off?")
        if element is None:  # a mass or a spring, whose nodes may lie in any instance
            for number, *words in filter(None, map(fields_of, keyword.lines)):
                self.cell_ids.append(whole_number_in(number))
                self.blocks.append(CellBlock(None, joined(map(nodes.find, words[:2]))[None, :2]))
        else:
            table = element_table(keyword, element)
            self.cell_ids += table[:, 0].tolist()
            rows = nodes.first + nodes.numbering.positions(table[:, 1:])
            self.blocks.append(CellBlock(element, rows))

    def _nodes_of(self, cells: np.ndarray) -> np.ndarray:
        chosen = np.zeros(len(self.cell_ids), dtype=bool)
        chosen[cells] = True
        masks = np.split(chosen, np.cumsum([len(block.rows) for block in self.blocks]))
        found = (block.rows[mask] for block, mask in zip(self.blocks, masks, strict=False))
        return np.unique(joined(found))

    def contents(self) -> Contents:
        """All that has been read."""
        surfaces = self._by_name(list(self.surfaces.values()))
        return Contents(
            np.vstack(self.points),
            self.blocks,
            np.array(self.node_ids),
            np.array(self.cell_ids),
            node_sets=self._by_name([labels.sets for labels in self.nodes.values()]),
            groups=self._by_name([labels.sets for labels in self.cells.values()]),
            sides={name: cells_and_sides(codes) for name, codes in surfaces.items()},
        )

    def _by_name(self, sets_of_scopes: list[Sets]) -> dict[str, np.ndarray]:
        """An instance's set is ``Plate-1.top``, and part of ``top`` unless the model has one."""
        *inner, merged = sets_of_scopes
        taken = set(merged.spellings)
        for instance, sets in zip(self.surfaces, inner, strict=False):
            for name in sets.parts:
                merged.add(f"{instance}.{name}", sets[name])
                if name.casefold() not in taken:
                    merged.add(name, sets[name])
        return {name: merged[name] for name in merged.parts}
