"""The interface of `dd.cudd`, on Strata's engine.

Write `from strata_bdd.dd import BDD`, or call `install` for libraries that import `dd.cudd`.
"""

import importlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Iterable, Mapping
from typing import NoReturn

from strata_bdd import _budget, _native
from strata_bdd._native import Function, and_exists, restrict
from strata_bdd.dd import _nodes
from strata_bdd.dd._expressions import FormulaError
from strata_bdd.dd._manager import BDD, left_out

__all__ = [
    "BDD",
    "DEFAULT_MEMORY",
    "FormulaError",
    "Function",
    "and_exists",
    "copy_bdd",
    "copy_vars",
    "count_nodes",
    "count_nodes_per_level",
    "dump",
    "install",
    "load",
    "or_forall",
    "reorder",
    "restrict",
]
__version__: str = _native.VERSION

DEFAULT_MEMORY: int = _budget.DEFAULT


def install() -> None:
    """Makes `import dd.cudd` give this module. Call it before importing a library that uses `dd`.

    If `dd` is installed, its other modules stay as they are.
    """
    module = sys.modules["dd.cudd"] = sys.modules[__name__]
    if "dd" not in sys.modules and importlib.util.find_spec("dd") is None:
        spec = importlib.machinery.ModuleSpec("dd", None, is_package=True)
        sys.modules["dd"] = importlib.util.module_from_spec(spec)
    vars(importlib.import_module("dd")).update(cudd=module, BDD=BDD)


def or_forall(u: Function, v: Function, qvars: Iterable[str]) -> Function:
    """Quantifies `qvars` universally in `u | v`, without building that disjunction."""
    return ~and_exists(~u, ~v, qvars)


def reorder(bdd: BDD, dvars: Mapping[str, int] | None = None) -> None:
    """Does the same as `BDD.reorder`."""
    bdd.reorder(dvars)


def copy_vars(source: BDD, target: BDD) -> None:
    """Declares the variables of `source` in `target`, with the same indices."""
    for var, index in source._index_of_var.items():
        target.add_var(var, index)


def copy_bdd(u: Function, target: BDD) -> Function:
    """Does the same as `BDD.copy`."""
    copy: Function = u.bdd.copy(u, target)
    return copy


def count_nodes(functions: Iterable[Function]) -> int:
    """The nodes of the functions as CUDD counts them. A node that they share counts once."""
    return _native.count_nodes(list(functions))


def count_nodes_per_level(bdd: BDD) -> dict[str, int]:
    """The number of nodes that the live functions have for each variable."""
    counts = dict.fromkeys(bdd.vars, 0)
    for _, var, _, _ in _nodes.walk(_native.live_functions(bdd), _nodes.regular):
        counts[var] += 1
    return counts


def dump(u: Function, file_name: str) -> NoReturn:
    """This function of `dd.cudd` is left out."""
    raise left_out("the function `dump`, which pickles the order", "use the method `BDD.dump`")


def load(file_name: str, bdd: BDD, reordering: bool = False) -> NoReturn:
    """This function of `dd.cudd` is left out."""
    raise left_out("the function `load`, which unpickles the order", "use the method `BDD.load`")
