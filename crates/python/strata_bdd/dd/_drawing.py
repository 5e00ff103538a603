"""Draws BDDs as textbooks do: without complement edges, and with a dashed arc for false."""

import html
import json
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from strata_bdd._native import Function
from strata_bdd.dd import _nodes

# A notebook shows a larger BDD as text.
MOST_NODES = 100

# The sizes of a drawing, in pixels.
ROW, NODE_HEIGHT, GAP, LETTER = 64, 28, 16, 8


def label(u: Function) -> str:
    return str(int(not u.negated)) if u.var is None else str(u.var)


def rows(roots: Sequence[Function], nodes: Sequence[_nodes.Node]) -> list[list[Function]]:
    """All nodes by level, with the constants in the last row."""
    levels: dict[int, list[Function]] = {}
    for u in dict.fromkeys([*roots, *(child for node in nodes for child in node[2:])]):
        levels.setdefault(u.level, []).append(u)
    return [levels[level] for level in sorted(levels)]


def dot(roots: Sequence[Function], names: Sequence[str] | None) -> str:
    """A drawing in Graphviz's language."""
    nodes = list(_nodes.walk(roots, _nodes.plain))
    ids: dict[Function, str] = {}
    lines: list[str] = []
    for row in rows(roots, nodes):
        for u in row:
            ids[u] = f"n{len(ids)}"
            shape = "box" if u.var is None else "ellipse"
            lines.append(f"{ids[u]} [shape={shape}, label={quoted(label(u))}];")
        lines.append(f"{{ rank=same; {' '.join(ids[u] for u in row)} }}")
    for u, _, low, high in nodes:
        lines += [f"{ids[u]} -> {ids[low]} [style=dashed];", f"{ids[u]} -> {ids[high]};"]
    for number, u in enumerate(roots):
        name = quoted(names[number] if names else f"root {number}")
        lines += [f"r{number} [shape=none, label={name}];", f"r{number} -> {ids[u]};"]
    return "digraph bdd {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class Point(NamedTuple):
    """A node, or the point at which arcs to a node pass a row above it."""

    node: Function
    depth: int
    # The value of the arcs that pass. A node has none.
    value: bool | None = None


def lay_out(
    arcs: Sequence[tuple[bool, list[Point]]], root: Point, node_width: int
) -> dict[Point, float]:
    """The distance of each point from the middle. A point goes near those that lead to it."""
    sources: dict[int, dict[Point, list[tuple[Point, bool]]]] = {}
    for value, points in arcs:
        for source, point in pairwise(points):
            sources.setdefault(point.depth, {}).setdefault(point, []).append((source, value))
    places = {root: 0.0}
    for _, row in sorted(sources.items()):
        pulls = {
            point: sum(places[at] + value for at, value in row[point]) / len(row[point])
            for point in row
        }
        widths = {point: GAP + (node_width if point.value is None else 0) for point in row}
        left = -sum(widths.values()) / 2
        for point in sorted(row, key=pulls.__getitem__):
            places[point] = left + widths[point] / 2
            left += widths[point]
    return places


def corners_of(points: Sequence[tuple[float, float]]) -> str:
    """The corners of a line that crosses each row vertically, so that it touches no other node."""
    half = NODE_HEIGHT / 2
    corners = [(x, y + step) for x, y in points for step in (-half, half)][1:-1]
    return " ".join(f"{x:g},{y:g}" for x, y in corners)


def svg(root: Function) -> str | None:
    """A drawing for a notebook, or `None` if the BDD is too large. It needs no Graphviz."""
    if len(root) > MOST_NODES:
        return None
    nodes = list(_nodes.walk([root], _nodes.plain))
    table = rows([root], nodes)
    points = {u: Point(u, depth) for depth, row in enumerate(table) for u in row}
    arcs: list[tuple[bool, list[Point]]] = []
    for u, _, low, high in nodes:
        for value, child in [(False, low), (True, high)]:
            passed = range(points[u].depth + 1, points[child].depth)
            between = [Point(child, depth, value) for depth in passed]
            arcs.append((value, [points[u], *between, points[child]]))
    node_width = max(NODE_HEIGHT, max(LETTER * len(label(row[0])) + 12 for row in table))
    offsets = lay_out(arcs, points[root], node_width)
    width, height = 2 * max(map(abs, offsets.values())) + node_width + GAP, ROW * len(table)
    places = {point: (width / 2 + x, ROW * (point.depth + 0.5)) for point, x in offsets.items()}

    parts: list[str] = []
    for value, arc in arcs:
        line = corners_of([places[point] for point in arc])
        dashes = "" if value else ' stroke-dasharray="5,4"'
        parts.append(f'<polyline points="{line}" fill="none" stroke="black"{dashes}/>')
    for u, point in points.items():
        x, y = places[point]
        size, radius = (NODE_HEIGHT, 0) if u.var is None else (node_width, NODE_HEIGHT / 2)
        parts.append(
            f'<rect x="{x - size / 2:g}" y="{y - NODE_HEIGHT / 2:g}" width="{size}" '
            f'height="{NODE_HEIGHT}" rx="{radius:g}" fill="white" stroke="black"/>'
            f'<text x="{x:g}" y="{y + 4:g}">{html.escape(label(u))}</text>'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height}" '
        f'viewBox="0 0 {width:g} {height}" style="background: white" font-family="monospace" '
        f'font-size="13" text-anchor="middle">{"".join(parts)}</svg>'
    )
