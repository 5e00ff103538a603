"""The methods of `BDD` that declare variables and order them."""

import operator
from collections.abc import Mapping

from strata_bdd import _native

# CUDD gives its constant node this level, and refuses larger ones.
CONSTANT_LEVEL: int = 2**31 - 1


class Variables(_native.Manager):
    """A variable has a name, an index that never changes, and a level that reordering changes."""

    vars: set[str]
    # One more than the largest index. The indices below it that have no name still take a level.
    _levels: int
    _groups: list[list[int]]

    def declare(self, *variables: str) -> None:
        """Adds those of the variables that are new, below all others."""
        for var in variables:
            self.add_var(var)

    def add_var(self, var: str, index: int | None = None) -> int:
        """Adds a variable unless it exists, and returns its index."""
        known = self._index_of_var.get(var)
        if known is not None:
            if index not in (None, known):
                # This is the type that `dd.cudd` raises.
                raise AssertionError(f"the variable {var!r} has the index {known}, and not {index}")
            return known
        index = len(self._index_of_var) if index is None else index
        if index in self._var_with_index:
            raise ValueError(f"the index {index} belongs to {self._var_with_index[index]!r}")
        self._name(var, index)
        self.vars.add(var)
        self._levels = max(self._levels, index + 1)
        return index

    def insert_var(self, var: str, level: int) -> int:
        """Adds a new variable at `level`, moves those from there on down, and returns its index."""
        if var in self._index_of_var:
            raise ValueError(f"the variable {var!r} exists already")
        if level < 0:
            raise ValueError(f"the level {level} is negative")
        if level >= self._levels:
            return self.add_var(var, level)
        order, index = self._order(), self._levels
        order.insert(level, index)
        _native.set_order(self, order)
        return self.add_var(var, index)

    def var_at_level(self, level: int) -> str:
        """The name of the variable at this position of the current order."""
        if operator.index(level) > CONSTANT_LEVEL:
            raise OverflowError(f"the level {level} is too large")
        index = self._index_at_level(level) if 0 <= level < self._levels else -1
        if index not in self._var_with_index:
            raise ValueError(f"no declared variable has the level {level}")
        return self._var_with_index[index]

    @property
    def var_levels(self) -> dict[str, int]:
        """The level of each variable, from the root down."""
        names = self._var_with_index
        return {names[index]: level for level, index in enumerate(self._order()) if index in names}

    def reorder(self, var_order: Mapping[str, int] | None = None) -> None:
        """Gives each variable its level in `var_order`, or else finds a better order by sifting.

        All functions stay valid.
        """
        if var_order is None:
            _native.sift(self)
            return
        if differing := self.vars ^ set(var_order):
            raise ValueError(
                f"the order must have exactly the declared variables, and differs in {differing}"
            )
        if sorted(var_order.values()) != list(range(self._levels)):
            raise ValueError(
                f"the order must give out each level from 0 to {self._levels - 1} once"
            )
        names = sorted(var_order, key=var_order.__getitem__)
        _native.set_order(self, [self._index_of_var[var] for var in names])

    def group(self, vrs: Mapping[str, int]) -> None:
        """Makes sifting keep groups together. Each is given by its first variable and its size."""
        for var, size in vrs.items():
            first = self.level_of_var(var)
            if not 2 <= size <= self._levels - first:
                raise ValueError(
                    f"the group at {var!r} has the size {size}, but needs at least 2 variables, "
                    f"and there are {self._levels - first} from there on"
                )
            group = [self._index_at_level(level) for level in range(first, first + size)]
            _native.group(self, group)
            self._groups.append(group)

    def _order(self) -> list[int]:
        return [self._index_at_level(level) for level in range(self._levels)]

    def _number_of_cudd_vars(self) -> int:
        return self._levels
