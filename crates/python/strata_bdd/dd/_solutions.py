"""The methods of `BDD` that count, list and choose the solutions of a function."""

import itertools
import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence

from strata_bdd import _native
from strata_bdd._native import Function
from strata_bdd.dd._variables import Variables

Assignment = dict[str, bool]
# A number for the value false, and one for true.
Pair = tuple[float, float]


class Solutions(Variables):
    def __contains__(self, u: Function) -> bool:
        """True for a function of this manager. As in `dd.cudd`, any other raises `ValueError`."""
        self._check(u)
        return True

    def _check(self, u: Function) -> None:
        if not isinstance(u, Function):
            raise TypeError(f"expected a `Function`, and got {u!r}")
        if u.bdd is not self:
            raise ValueError("the function belongs to another manager; move it with `BDD.copy`")

    def count(self, u: Function, nvars: int | None = None) -> int:
        """The exact number of solutions over `nvars` variables, or else over the support of `u`."""
        self._check(u)
        return _native.count(u, nvars)

    def pick(self, u: Function, care_vars: Iterable[str] | None = None) -> Assignment | None:
        """The first solution of `pick_iter`, or `None` if `u` is false."""
        self._check(u)
        cube = _native.first_cube(u)
        return None if cube is None else dict.fromkeys(self._cared(u, care_vars), False) | cube

    def pick_iter(
        self, u: Function, care_vars: Iterable[str] | None = None
    ) -> Iterator[Assignment]:
        """Lists the solutions. Each has all `care_vars`, which are by default the support of `u`.

        It has other variables only where they matter. Other operations may run meanwhile.
        """
        self._check(u)
        cared = self._cared(u, care_vars)
        for cube in _native.cubes(u):
            free = [var for var in cared if var not in cube]
            for values in itertools.product((False, True), repeat=len(free)):
                yield dict(zip(free, values, strict=True)) | cube

    def _cared(self, u: Function, care_vars: Iterable[str] | None) -> list[str]:
        """The variables in the order of their declaration, so that every run lists them alike."""
        names = self.support(u) if care_vars is None else set(care_vars)
        return sorted(names, key=lambda var: (self._index_of_var.get(var, self._levels), var))

    # `dd.cudd` lacks the methods from here on. Each works on the support of `u` together with the
    # variables that its other argument names.

    def weighted_count(self, u: Function, weights: Mapping[str, Pair]) -> float:
        """The sum over the solutions of the product of their literals' weights.

        `weights` has a pair (if false, if true) for a variable. The default is (1, 1).
        """
        # A variable that is not counted has one value only.
        table = [(1.0, 0.0)] * self._levels
        for var, index in self._counted(u, weights).items():
            table[index] = pair(var, weights.get(var, (1, 1)))
        return _native.weighted_count(u, table)

    def probability(self, u: Function, chances: Mapping[str, float]) -> float:
        """The probability of `u` if each variable is true with its chance, by default one half."""
        table = [0.5] * self._levels
        for var, index in self._counted(u, chances).items():
            table[index] = chances.get(var, 0.5)
            if not 0 <= table[index] <= 1:
                raise ValueError(
                    f"the chance of {var!r} is {table[index]}, and must be from 0 to 1"
                )
        return _native.probability(u, table)

    def count_by_var(self, u: Function, care_vars: Iterable[str] = ()) -> dict[str, int]:
        """For each variable, the exact number of solutions in which it is true."""
        counted = self._counted(u, care_vars)
        counts = _native.counts_by_variable(u, self._levels)
        return {var: counts[index] >> self._levels - len(counted) for var, index in counted.items()}

    def cheapest(
        self, u: Function, costs: Mapping[str, float | Pair]
    ) -> tuple[Assignment, float] | None:
        """A solution of the least cost, with that cost, or `None` if `u` is false.

        `costs` has a variable's cost if true, or a pair (if false, if true). The default is 0.
        """
        table, counted = [(0.0, 0.0)] * self._levels, self._counted(u, costs)
        for var, index in counted.items():
            cost = costs.get(var, 0)
            table[index] = pair(var, cost if isinstance(cost, Iterable) else (0, cost))
        found = _native.cheapest_solution(u, table)
        return None if found is None else (named(found[0], counted), found[1])

    def sample(
        self, u: Function, n: int, care_vars: Iterable[str] = (), seed: int | None = None
    ) -> list[Assignment]:
        """`n` independent, uniformly random solutions, or none if `u` is false.

        Without a `seed`, the module `random` provides one.
        """
        if n < 0:
            raise ValueError(f"cannot draw {n} samples")
        counted = self._counted(u, care_vars)
        seed = random.getrandbits(64) if seed is None else seed % 2**64
        samples = _native.samples(u, self._levels, seed)
        return [named(values, counted) for values in itertools.islice(samples, n)]

    def _counted(self, u: Function, others: Iterable[str]) -> dict[str, int]:
        """The indices of the support of `u` and of the `others`, by name."""
        names = self._cared(u, self.support(u).union(others))
        if undeclared := [var for var in names if var not in self._index_of_var]:
            raise ValueError(f"undeclared variable {undeclared[0]!r}; add it with `declare`")
        return {var: self._index_of_var[var] for var in names}


def pair(var: str, numbers: Iterable[float]) -> Pair:
    values = [float(number) for number in numbers] if isinstance(numbers, Iterable) else []
    if len(values) != 2 or not all(map(math.isfinite, values)):
        raise ValueError(f"{var!r} has {numbers!r}, and needs finite numbers (if false, if true)")
    return values[0], values[1]


def named(values: Sequence[bool], indices: Mapping[str, int]) -> Assignment:
    return {var: values[index] for var, index in indices.items()}
