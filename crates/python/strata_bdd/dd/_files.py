"""`BDD.dump` and `BDD.load`. `dd` reads the files that they write, and they read `dd`'s."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from strata_bdd import _native
from strata_bdd._native import Function
from strata_bdd.dd import _drawing, _nodes

if TYPE_CHECKING:
    from strata_bdd.dd._manager import BDD

Path = str | os.PathLike[str]
Roots = Sequence[Function] | Mapping[str, Function]

PICTURES = ("dot", "pdf", "png", "svg")


def dump(bdd: "BDD", path: Path, roots: Roots | None, kind: str) -> None:
    if kind not in ("json", "dddmp", *PICTURES):
        raise ValueError(
            f"{path}: cannot write the type {kind!r}; there are json, dddmp, {', '.join(PICTURES)}"
        )
    if roots is None and kind not in PICTURES:
        raise ValueError(f"{path}: name the roots to write")
    roots = _native.live_functions(bdd) if roots is None else roots
    names = list(map(str, roots)) if isinstance(roots, Mapping) else None
    functions = list(roots.values() if isinstance(roots, Mapping) else roots)
    for u in functions:
        bdd._check(u)
    if kind == "dddmp":
        _native.save_dddmp(bdd, path, functions, names or [], bdd._order(), bdd._scratch())
    elif kind == "json":
        write(path, "".join(json_lines(bdd, functions, names)).encode())
    else:
        dot = _drawing.dot(functions, names).encode()
        write(path, dot if kind == "dot" else render(dot, kind))


def write(path: Path, content: bytes) -> None:
    """Replaces the file, or leaves it as it was."""
    target = os.path.realpath(path)
    partial = f"{target}.{os.getpid()}.partial"
    try:
        with open(partial, "wb") as file:
            file.write(content)
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if os.path.exists(partial):
            os.remove(partial)


def render(dot: bytes, kind: str) -> bytes:
    if shutil.which("dot") is None:
        raise FileNotFoundError(f"drawing a BDD as {kind} needs Graphviz's program `dot`")
    return subprocess.run(
        ["dot", f"-T{kind}"], input=dot, stdout=subprocess.PIPE, check=True
    ).stdout


def json_lines(bdd: "BDD", roots: list[Function], names: list[str] | None) -> Iterator[str]:
    """`dd` reads its JSON line by line, so each node has a line, and follows its children."""
    nodes = list(_nodes.walk(roots, _nodes.regular))
    numbers = {node: number for number, (node, *_) in enumerate(nodes, start=2)}
    numbers[bdd.true] = 1

    def edge(u: Function) -> int:
        return -numbers[~u] if u.negated else numbers[u]

    def child(u: Function) -> int | str:
        return {1: "T", -1: "F"}.get(edge(u), edge(u))

    levels, edges = bdd.var_levels, list(map(edge, roots))
    yield f'{{\n"level_of_var": {json.dumps(levels)}'
    named = edges if names is None else dict(zip(names, edges, strict=True))
    yield f',\n"roots": {json.dumps(named)}'
    for node, var, low, high in nodes:
        yield f',\n"{numbers[node]}": {json.dumps([levels[var], child(low), child(high)])}'
    yield "\n}\n"


def load(bdd: "BDD", path: Path, kind: str) -> list[Function] | dict[str, Function]:
    if kind == "dddmp":
        return _native.load_dddmp(bdd, path, bdd._scratch())
    if kind != "json":
        raise ValueError(f"{path}: cannot read the type {kind!r}; there are json and dddmp")
    with open(path, "rb") as file:
        try:
            return from_json(bdd, json.load(file, object_pairs_hook=without_repeats))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content and content[key] != value:
            raise ValueError(f"the key {key!r} has two different values")
        content[key] = value
    return content


def from_json(bdd: "BDD", content: Any) -> list[Function] | dict[str, Function]:
    if not isinstance(content, dict):
        raise ValueError("expected an object with the keys `level_of_var` and `roots`")
    levels, roots = content.pop("level_of_var", None), content.pop("roots", None)
    if not isinstance(levels, dict) or any(type(level) is not int for level in levels.values()):
        raise ValueError("`level_of_var` must map each variable to its level")
    if not isinstance(roots, list | dict):
        raise ValueError("`roots` must be a list or an object")
    names = {level: var for var, level in levels.items()}
    if len(names) < len(levels):
        raise ValueError("two variables of `level_of_var` have the same level")
    bdd.declare(*(names[level] for level in sorted(names)))
    nodes = {"T": bdd.true, "F": bdd.false, "1": bdd.true}

    def function(edge: object, place: str) -> Function:
        key = str(edge).removeprefix("-")
        if key not in nodes:
            raise ValueError(f"{place} refers to {edge!r}, which is no node below it")
        return nodes[key] if key == str(edge) else ~nodes[key]

    for key, node in content.items():
        place = f"node {key}"
        if not key.isdecimal() or int(key) < 2 or not isinstance(node, list) or len(node) != 3:
            raise ValueError(f"{place} must have a number above 1, a level and two children")
        if type(node[0]) is not int or node[0] not in names:
            raise ValueError(f"{place} has the level {node[0]!r}, which no variable has")
    # A tool may have sorted the keys, so the levels say which nodes to build first.
    for key, (level, *children) in sorted(content.items(), key=lambda item: -item[1][0]):
        low, high = (function(child, f"node {key}") for child in children)
        nodes[key] = bdd.ite(bdd.var(names[level]), high, low)
    if isinstance(roots, dict):
        return {name: function(edge, "a root") for name, edge in roots.items()}
    return [function(edge, "a root") for edge in roots]
