"""The model checker, for Petri nets and logical networks."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import overload

from strata_bdd import _budget, _native

Path = str | os.PathLike[str]
# The tokens on each place of a net, or the level of each variable of a network.
State = dict[str, int]
# Whether a formula holds, or the number that `bound(...)` asks for.
Verdict = bool | int


@dataclass(frozen=True)
class Reachable:
    """The number of reachable states, and of the nodes in their BDD."""

    states: int
    nodes: int


@dataclass(frozen=True)
class Witness:
    """A path from an initial state. A step is a transition's name, or a change such as `a=1`."""

    start: State
    steps: list[str]
    end: State
    is_shortest: bool


@dataclass(frozen=True)
class Deadlocks:
    """The reachable states, how many of them have no successor, and one of those."""

    states: int
    deadlocks: int
    deadlock_state: State | None
    witness: Witness | None


@dataclass(frozen=True)
class Attractor:
    """The number of an attractor's states, and each variable's least and greatest level in it."""

    states: int
    # Whether it is a deadlock. A marking whose only step leads back to it is none.
    is_fixed_point: bool
    levels: dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Attractors:
    """The components that no step leaves, the states in them, and how many are deadlocks."""

    attractors: int
    attractor_states: int
    deadlocks: int
    examples: list[Attractor]


class Model:
    """A Petri net or a logical network, from a file or by a name such as `builtin:philosophers-5`.

    The keywords mean the same as the flags of `bench reach`, and `memory` is `--mem`. Set `auto`
    for a large model. Each question searches the states anew.
    """

    def __init__(
        self,
        path: Path,
        *,
        auto: bool = False,
        order: str | None = None,
        seed: int = 0,
        strategy: str | None = None,
        partition: str = "disjoint",
        update: str = "async",
        init: str | None = None,
        fix: Mapping[str, int] | None = None,
        bound: int | None = None,
        net: str | None = None,
        plain_net: bool = False,
        memory: int | str | None = None,
        threads: int = 1,
        temp_dir: Path | None = None,
    ) -> None:
        self._path = os.fspath(path)
        levels = [(f"fix[{name!r}]", level, 0) for name, level in (fix or {}).items()]
        for keyword, value, least in [("bound", bound, 1), ("threads", threads, 1), *levels]:
            if value is not None and not least <= value < 2**32:
                raise ValueError(f"`{keyword}` is {value}, and must be from {least} to {2**32 - 1}")
        if not self._path.startswith("builtin:"):
            # This raises the `OSError` that Python programs expect of a missing file.
            os.stat(path)
        options = {
            "auto": auto,
            "order": order,
            "seed": seed,
            "strategy": strategy,
            "partition": partition,
            "update": update,
            "init": init,
            "fix": list((fix or {}).items()),
            "bound": bound,
            "net": net,
            "plain_net": plain_net,
            "memory": _budget.choose(memory),
            "threads": threads,
            "temp_dir": temp_dir,
        }
        self._model = _native.Model(path, options)

    def __repr__(self) -> str:
        kind = "net of {} places" if self.is_net else "network of {} variables"
        return f"<Model {self._path!r}, a {kind.format(len(self.variables))}>"

    @property
    def variables(self) -> list[str]:
        """The names of a net's places, or of a network's variables."""
        return self._model.variables()

    @property
    def is_net(self) -> bool:
        return self._model.is_net()

    def reach(self) -> Reachable:
        """Counts the reachable states."""
        states, nodes = self._model.reach()
        self._require_states(states > 0)
        return Reachable(states, nodes)

    def deadlock(self, *, witness: bool = False) -> Deadlocks:
        """Counts the reachable states that have no successor, and can find a path to one."""
        states, deadlocks, example, path = self._model.deadlock(witness)
        self._require_states(states > 0)
        state = None if example is None else dict(example)
        return Deadlocks(states, deadlocks, state, path and to_witness(*path))

    @overload
    def check(self, formulas: str) -> Verdict: ...  # type: ignore[overload-overlap]

    @overload
    def check(
        self, formulas: Iterable[str] = (), *, properties: Path | None = None
    ) -> dict[str, Verdict]: ...

    def check(
        self, formulas: str | Iterable[str] = (), *, properties: Path | None = None
    ) -> Verdict | dict[str, Verdict]:
        """The verdict on one formula of CTL, or the verdicts on a list of them by their texts.

        `properties` is a file with one formula on each line, or the XML of the Model Checking
        Contest, whose verdicts go by their ids. All the formulas of one call share one search.
        If it is interrupted or fails, the exception has the `verdicts` that were found until then.
        """
        if isinstance(formulas, str):
            if properties is not None:
                raise TypeError("with `properties`, give the formulas as a list")
            return self.check([formulas])[formulas]
        return self._check(list(formulas), properties, witnesses=False)[0]

    def witness(self, formula: str) -> Witness | None:
        """A path that bears out the verdict on a formula, where `bench check` would give one."""
        return self._check([formula], None, witnesses=True)[1].get(formula)

    def _check(
        self, texts: list[str], file: Path | None, witnesses: bool
    ) -> tuple[dict[str, Verdict], dict[str, Witness]]:
        found: list[_native._Checked] = []
        verdicts: dict[str, Verdict] = {}
        try:
            # A formula holds if it does in all initial states, so `false` holds if there is none.
            self._model.check(["false", *texts], file, witnesses, found)
        except BaseException as error:
            vars(error)["verdicts"] = verdicts
            raise
        finally:
            keys = [*texts, *(name for name, _, _ in found[1 + len(texts) :])]
            answers = dict(zip(keys, found[1:], strict=False))
            verdicts.update((key, it) for key, (_, it, _) in answers.items() if it is not None)
        self._require_states(not found[0][1])
        return verdicts, {key: to_witness(*path) for key, (_, _, path) in answers.items() if path}

    def _require_states(self, has_states: bool) -> None:
        if not has_states:
            raise ValueError(f"{self._path}: no state is initial; check `init` and `fix`")

    def attractors(self, *, examples: int = 10) -> Attractors:
        """Counts the attractors, and describes at most `examples` of them, fixed points first."""
        if examples < 0:
            raise ValueError(f"cannot describe {examples} attractors")
        count, states, deadlocks, found = self._model.attractors(examples)
        self._require_states(states > 0)
        described = [
            Attractor(size, is_fixed_point, {name: (least, most) for name, least, most in levels})
            for size, is_fixed_point, levels in found
        ]
        return Attractors(count, states, deadlocks, described)


def to_witness(
    start: Sequence[tuple[str, int]],
    steps: list[str],
    end: Sequence[tuple[str, int]],
    is_shortest: bool,
) -> Witness:
    return Witness(dict(start), steps, dict(end), is_shortest)
