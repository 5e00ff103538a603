"""Draws BDDs as textbooks do: without complement edges, and with a dashed arc for false."""

import html
import json
from collections.abc import Sequence

from strata_bdd._native import Function
from strata_bdd.dd import _nodes

# A notebook shows a larger BDD as text.
MOST_NODES = 100

# The sizes of a drawing, in pixels.
ROW, NODE_HEIGHT, GAP, LETTER = 60, 28, 20, 8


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


def svg(root: Function) -> str | None:
    """A drawing for a notebook, or `None` if the BDD is too large. It needs no Graphviz."""
    if len(root) > MOST_NODES:
        return None
    nodes = list(_nodes.walk([root], _nodes.plain))
    table = rows([root], nodes)
    node_width = max(NODE_HEIGHT, max(LETTER * len(label(row[0])) + 12 for row in table))
    column = node_width + GAP
    # The extra column is room for the arcs that bend around the nodes.
    width, height = column * (max(map(len, table)) + 1), ROW * len(table)

    # Each node goes as near as it can to its parents, with a low child on the left.
    places: dict[Function, tuple[float, float]] = {}
    for depth, row in enumerate(table):
        pulls: dict[Function, list[float]] = {u: [] for u in row}
        for parent, _, *children in nodes:
            for side, child in enumerate(children):
                if child in pulls:
                    pulls[child].append(places[parent][0] + side)
        row.sort(key=lambda u: sum(pulls[u]) / max(len(pulls[u]), 1))
        for position, u in enumerate(row):
            places[u] = (width / 2 + column * (position - (len(row) - 1) / 2), ROW * (depth + 0.5))

    parts: list[str] = []
    for parent, _, *children in nodes:
        for side, child in enumerate(children):
            (x, y), (to_x, to_y) = places[parent], places[child]
            bend = (2 * side - 1) * column if to_y - y > ROW else 0
            curve = f"M{x:g},{y:g} Q{(x + to_x) / 2 + bend:g},{(y + to_y) / 2:g} {to_x:g},{to_y:g}"
            dashes = "" if side else ' stroke-dasharray="5,4"'
            parts.append(f'<path d="{curve}" fill="none" stroke="black"{dashes}/>')
    for u, (x, y) in places.items():
        size, radius = (NODE_HEIGHT, 0) if u.var is None else (node_width, NODE_HEIGHT / 2)
        parts.append(
            f'<rect x="{x - size / 2:g}" y="{y - NODE_HEIGHT / 2:g}" width="{size}" '
            f'height="{NODE_HEIGHT}" rx="{radius:g}" fill="white" stroke="black"/>'
            f'<text x="{x:g}" y="{y + 4:g}">{html.escape(label(u))}</text>'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" style="background: white" font-family="monospace" '
        f'font-size="13" text-anchor="middle">{"".join(parts)}</svg>'
    )
