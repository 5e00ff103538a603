"""The class `BDD`. Its base classes have the operations, the variables and the solutions."""

import os
import weakref
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from strata_bdd import _budget, _native
from strata_bdd._native import Function
from strata_bdd.dd import _expressions, _files, _nodes
from strata_bdd.dd._solutions import Solutions

if TYPE_CHECKING:
    from typing_extensions import Self

# These settings of `dd.cudd` tune CUDD's tables and its sifting, and change no result. They are
# kept so that a program reads back what it has set, and have no effect.
TUNING: dict[str, Any] = {
    "garbage_collection": True,
    **dict.fromkeys(["loose_up_to", "max_cache_soft", "max_cache_hard", "min_hit"], 0),
    **dict.fromkeys(["max_growth", "max_swaps", "max_vars"], 0),
}


MANAGERS: "weakref.WeakValueDictionary[int, BDD]" = weakref.WeakValueDictionary()


def after_fork() -> None:
    for bdd in MANAGERS.values():
        bdd._after_fork()


os.register_at_fork(after_in_child=after_fork)


def left_out(what: str, remedy: str) -> NotImplementedError:
    return NotImplementedError(f"strata_bdd leaves out {what}; {remedy}")


class Statistics(dict[str, Any]):
    def __missing__(self, key: str) -> NoReturn:
        raise KeyError(f"strata_bdd leaves out the statistic {key!r}; it has {', '.join(self)}")


class BDD(Solutions):
    """A manager of BDDs, with the interface of `dd.cudd.BDD`.

    `memory_estimate` is its budget: a number of bytes, or a size such as `"512M"`. The default is
    1 GiB. What does not fit goes to files in `temp_dir`, by default the system's temporary folder.
    A large operation may use `threads` threads. `initial_cache_size` has no effect.
    """

    _memory: int
    _threads: int
    _temp_dir: _files.Path | None
    _tuning: dict[str, Any]
    _pinned: dict[Function, list[Function]]

    def __new__(
        cls,
        memory_estimate: int | str | None = None,
        *_args: Any,
        threads: int = 1,
        temp_dir: _files.Path | None = None,
        **_options: Any,
    ) -> "Self":
        # As in `dd.cudd`, this does the work, and takes any other arguments of a subclass.
        if threads < 1:
            raise ValueError(f"`threads` is {threads}, and must be at least 1")
        memory = _budget.choose(memory_estimate)
        self = super().__new__(cls, memory, threads, temp_dir)
        self._memory, self._threads, self._temp_dir = memory, threads, temp_dir
        self.vars, self._levels, self._groups = set(), 0, []
        self._tuning, self._pinned = dict(TUNING), {}
        _native.set_auto_reorder(self, True)
        MANAGERS[id(self)] = self
        return self

    def __init__(
        self,
        memory_estimate: int | str | None = None,
        initial_cache_size: int | None = None,
        *,
        threads: int = 1,
        temp_dir: _files.Path | None = None,
    ) -> None:
        pass

    def __reduce__(self) -> NoReturn:
        raise TypeError("a `BDD` cannot be pickled or copied; use its methods `dump` and `copy`")

    def __len__(self) -> int:
        """The nodes of all live functions, with complement edges and one constant."""
        return _native.count_nodes(_native.live_functions(self))

    def __str__(self) -> str:
        return (
            f"A BDD manager of Strata with {len(self.vars)} variables, {len(self)} live nodes "
            f"and a budget of {self._memory} bytes"
        )

    def statistics(self, exact_node_count: bool = False) -> dict[str, Any]:
        """Figures on the manager. The count of nodes is always exact."""
        return Statistics(n_vars=self._levels, n_nodes=len(self), **_native.statistics(self))

    def configure(self, **kw: Any) -> dict[str, Any]:
        """Changes settings, and returns all of them as they were before.

        `reordering` turns automatic reordering on or off, and is on at first. `max_memory` changes
        the budget, which is possible only while no function is alive.
        """
        old = {"reordering": _native.auto_reorder(self), "max_memory": self._memory, **self._tuning}
        if unknown := [key for key in kw if key not in old]:
            raise ValueError(f"unknown parameter {unknown[0]!r}; there are {', '.join(old)}")
        if "max_memory" in kw:
            self._limit_memory(_budget.in_bytes(kw["max_memory"]))
        _native.set_auto_reorder(self, bool(kw.get("reordering", old["reordering"])))
        self._tuning.update((key, value) for key, value in kw.items() if key in TUNING)
        return old

    def _limit_memory(self, limit: int) -> None:
        # A limit beyond the machine's memory is how a program says that it wants none.
        if limit >= _budget.physical_memory() or (memory := _budget.choose(limit)) == self._memory:
            return
        order = self._order()
        if self._restart(memory, self._threads, self._temp_dir):
            self._memory = memory
            _native.set_order(self, order)
            for group in self._groups:
                _native.group(self, group)
        elif memory < self._memory:
            raise left_out(
                "lowering `max_memory` while a function is alive", "pass the budget to `BDD`"
            )

    def _scratch(self) -> _native.Manager:
        """A manager that holds functions briefly, on their way to a file or another manager."""
        return _native.Manager(max(self._memory // 8, _native.MIN_BUDGET), 1, self._temp_dir)

    def succ(self, u: Function) -> tuple[int, Function | None, Function | None]:
        """The tuple `(u.level, u.low, u.high)`."""
        self._check(u)
        return u.level, u.low, u.high

    def find_or_add(self, var: str, low: Function, high: Function) -> Function:
        """The function with these cofactors on `var`, which must be above their variables."""
        if self.level_of_var(var) >= min(low.level, high.level):
            raise ValueError(f"the variable {var!r} is not above the variables of both children")
        return self.ite(self.var(var), high, low)

    def _swap(self, u: Function, dvars: Mapping[str, str]) -> Function:
        if len({*dvars, *dvars.values()}) < 2 * len(dvars):
            raise ValueError(f"a variable occurs twice in {dvars}")
        return self.let({**dvars, **{new: old for old, new in dvars.items()}}, u)

    def add_expr(self, expr: str) -> Function:
        """The function of a formula in `dd`'s syntax, such as `x & ~y` or `\\E x: x => y`."""
        return _expressions.parse(self, expr)

    def to_expr(self, u: Function) -> str:
        """A formula for `u`, of nested `ite`s. It repeats shared nodes, and so can be very long."""
        self._check(u)
        return _expressions.write(u)

    def copy(self, u: Function, other: Any) -> Any:
        """The same function in the manager `other`, which must have its variables.

        `other` may also be a manager of `dd`, such as one of `dd.autoref`.
        """
        self._check(u)
        if other is self:
            return u
        if missing := sorted(u.support.difference(other.vars)):
            raise ValueError(f"the other manager lacks the variables {missing}")
        if isinstance(other, BDD):
            return _native.copy(u, other, self._scratch())
        copies = {self.true: other.true, self.false: other.false}
        for node, var, low, high in _nodes.walk([u], _nodes.plain):
            copies[node] = other.ite(other.var(var), copies[high], copies[low])
        return copies[u]

    def dump(
        self,
        filename: _files.Path,
        roots: Sequence[Function] | Mapping[str, Function] | None,
        filetype: str | None = None,
    ) -> None:
        """Writes functions as `json` or `dddmp`, or draws them as `dot`, `pdf`, `png` or `svg`.

        The type is by default the extension. The last three need Graphviz's program `dot`.
        """
        kind = filetype or os.path.splitext(filename)[1][1:].lower()
        _files.dump(self, filename, roots, kind)

    def load(self, filename: _files.Path) -> Any:
        """Reads a `.json` or `.dddmp` file. The result is a `dict` if JSON names the roots."""
        return _files.load(self, filename, os.path.splitext(filename)[1][1:].lower())

    def incref(self, u: Function) -> None:
        """Keeps a function alive until `decref`, even if the program drops it."""
        self._check(u)
        pin = Function(u)
        self._pinned.setdefault(pin, []).append(pin)

    def decref(self, u: Function, recursive: bool = False, _direct: bool = False) -> None:
        """Undoes an `incref`. It never makes `u` invalid: write `del u` to let go of that."""
        self._check(u)
        if u in self._pinned:
            self._pinned[u].pop()
            if not self._pinned[u]:
                del self._pinned[u]

    def _references(self, u: Function) -> int:
        live = _native.live_functions(self)
        children = [child for node in _nodes.walk(live, _nodes.regular) for child in node[2:]]
        return sum(map({u, ~u}.__contains__, live + children))

    def assert_consistent(self) -> None:
        """Raises `AssertionError` if the program has changed `vars` itself."""
        if not self.vars == set(self._index_of_var) == set(self._var_with_index.values()):
            raise AssertionError("`vars` differs from the variables that were declared")
