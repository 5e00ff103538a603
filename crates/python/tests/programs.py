"""Seeded random programs for `dd.cudd`. As a script, it runs those of the given seeds."""

import random
import sys
from collections.abc import Callable, Iterator
from typing import Any

from support import NAMES, manager, random_function, shuffled_order, truth_table

SYMBOLS = "and /\\ & && or \\/ | || xor # ^ implies => -> equiv <=> <-> diff -"


def random_step(module: Any, bdd: Any, functions: list[Any], chance: random.Random) -> Any:
    f, g, h = chance.choices(functions, k=3)
    names = chance.sample(NAMES, chance.randrange(1, 4))
    values = {name: chance.random() < 0.5 for name in names}

    def reorder() -> Any:
        bdd.reorder(shuffled_order(chance))
        return f

    def copy_there_and_back() -> Any:
        other = manager(module.BDD, chance.sample(NAMES, len(NAMES)))
        other.reorder(shuffled_order(chance))
        return module.copy_bdd(~bdd.copy(f, other), bdd)

    steps: list[Callable[[], Any]] = [
        lambda: random_function(bdd, chance),
        lambda: ~f,
        lambda: f & g,
        lambda: f | g,
        lambda: f.implies(g),
        lambda: f.equiv(g),
        lambda: bdd.apply(chance.choice(SYMBOLS.split()), f, g),
        lambda: bdd.apply(chance.choice(["exists", "\\E", "forall", "\\A"]), bdd.cube(names), f),
        lambda: bdd.apply("ite", f, g, h),
        lambda: bdd.ite(bdd.var(names[0]), f, g),
        lambda: bdd.exist(names, f),
        lambda: f.forall(*names),
        lambda: module.and_exists(f, g, names),
        lambda: module.or_forall(f, g, names),
        lambda: module.restrict(f, g),
        lambda: bdd.let(values, f),
        lambda: bdd.let({name: chance.choice(NAMES) for name in names}, f),
        lambda: f.let(**{name: chance.choice(functions) for name in names}),
        lambda: bdd._swap(f, dict([chance.sample(NAMES, 2)])),
        lambda: f.low or f,
        lambda: f.high or f,
        lambda: bdd._add_int(int(f)),
        lambda: bdd.add_expr(f"{f} - {g}"),
        lambda: bdd.add_expr(bdd.to_expr(f)),
        reorder,
        copy_there_and_back,
    ]
    return chance.choice(steps)()


def observe(module: Any, bdd: Any, u: Any, other: Any, names: list[str]) -> dict[str, Any]:
    """All that a program can learn about `u`, in values that belong to neither package."""
    return {
        "table": truth_table(u),
        "root": (u.var, u.level, u.negated, u._index, bdd.succ(u)[0]),
        "sizes": (len(u), u.dag_size, module.count_nodes([u, other])),
        "support": u.support,
        "counts": (u.count(), bdd.count(u, 9)),
        "relations": (u == other, u != other, u <= other, u < other, u >= other, u > other),
        "identity": (hash(u) == hash(other), int(u) == int(other), int(u) == int(~other)),
        "formula": bdd.to_expr(u),
        "picks": (bdd.pick(u), u.pick(set(names))),
        "solutions": sorted(sorted(found.items()) for found in bdd.pick_iter(u)),
        "partial": sorted(sorted(found.items()) for found in bdd.pick_iter(u, set(names))),
        "levels": bdd.var_levels,
    }


def run(module: Any, seed: int, steps: int) -> Iterator[dict[str, Any]]:
    chance, bdd = random.Random(seed), manager(module.BDD)
    functions = [bdd.true, bdd.false, *(random_function(bdd, chance) for _ in range(6))]
    for _ in range(steps):
        u = random_step(module, bdd, functions, chance)
        yield observe(module, bdd, u, chance.choice(functions), chance.sample(NAMES, 2))
        # Constants would soon take over if they were kept.
        functions[chance.randrange(2, len(functions))] = (
            u if u.var else random_function(bdd, chance)
        )


if __name__ == "__main__":
    import dd.cudd

    for seed in sys.argv[1:]:
        print([sum(seen["table"]) for seen in run(dd.cudd, int(seed), 60)])
