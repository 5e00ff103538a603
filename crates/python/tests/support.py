"""What several test files need."""

import itertools
import json
import os
import random
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

TESTS = Path(__file__).parent
PROJECT = TESTS.parents[2]
NAMES = ["a", "b", "c", "d'", "e", "f_1"]


def assignments(names: Sequence[str]) -> Iterator[dict[str, bool]]:
    for values in itertools.product((False, True), repeat=len(names)):
        yield dict(zip(names, values, strict=True))


def evaluate(u: Any, assignment: dict[str, bool]) -> bool:
    """Follows one path through the complement edges, as programs for `dd.cudd` do."""
    is_negated = u.negated
    while u.var is not None:
        u = u.high if assignment[u.var] else u.low
        is_negated ^= u.negated
    return not is_negated


def truth_table(u: Any) -> list[bool]:
    return [evaluate(u, assignment) for assignment in assignments(NAMES)]


def random_function(bdd: Any, chance: random.Random, names: Sequence[str] = NAMES) -> Any:
    u = bdd.false
    for _ in range(chance.randrange(6)):
        literals = chance.sample(names, chance.randrange(1, 4))
        u |= bdd.cube({name: chance.random() < 0.5 for name in literals})
    return ~u if chance.random() < 0.5 else u


def manager(make: Callable[[], Any], names: Sequence[str] = NAMES) -> Any:
    """A manager with these variables, which keeps its order unless it is told otherwise."""
    bdd = make()
    bdd.configure(reordering=False)
    bdd.declare(*names)
    return bdd


def shuffled_order(chance: random.Random) -> dict[str, int]:
    return {name: level for level, name in enumerate(chance.sample(NAMES, len(NAMES)))}


def word_names(bits: int) -> list[str]:
    return [f"{word}{bit}" for word in "xy" for bit in range(bits)]


def equal_bits(bdd: Any, bits: Sequence[int]) -> Any:
    """The words x and y agree on these bits. With x above y, each bit doubles the size."""
    u = bdd.true
    for bit in bits:
        u &= bdd.var(f"x{bit}").equiv(bdd.var(f"y{bit}"))
    return u


def python(*arguments: object, **options: Any) -> subprocess.CompletedProcess[str]:
    """Runs this Python in a new process, which can import this file."""
    paths = [str(TESTS), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=environment, **options
    )


def output(*arguments: object, **options: Any) -> str:
    done = python(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def bench(*arguments: object) -> dict[str, Any]:
    """The record of one run of `bench`, which `cargo build` must have built."""
    target = PROJECT / os.environ.get("CARGO_TARGET_DIR", "target")
    command = [os.environ.get("BENCH", target / "debug/bench"), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)
