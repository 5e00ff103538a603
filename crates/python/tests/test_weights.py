"""Weighted counts and their relatives, against sums over all assignments."""

import math
import random
from collections import Counter

import pytest
from support import NAMES, assignments, evaluate, manager, random_function, shuffled_order

from strata_bdd.dd import BDD


@pytest.mark.parametrize("seed", range(40))
def test_against_all_assignments(seed: int) -> None:
    chance, bdd = random.Random(seed), manager(BDD, ["unused", *NAMES])
    bdd.reorder(shuffled_order(chance) | {"unused": len(NAMES)})
    u, named = random_function(bdd, chance), chance.sample(NAMES, 3)
    counted = sorted(u.support.union(named))
    solutions = [values for values in assignments(counted) if evaluate(u, values)]
    pairs = {name: (chance.randint(-5, 5), chance.randint(-5, 5)) for name in named}
    chances = {name: chance.random() for name in named}

    def total(weights: dict[str, tuple[float, float]], default: float) -> float:
        weights = dict.fromkeys(counted, (default, default)) | weights
        return sum(math.prod(weights[name][s[name]] for name in counted) for s in solutions)

    def cost(solution: dict[str, bool]) -> int:
        return sum(pairs[name][solution[name]] for name in named)

    odds = {name: (1 - p, p) for name, p in chances.items()}
    assert bdd.weighted_count(u, pairs) == pytest.approx(total(pairs, 1))
    assert bdd.probability(u, chances) == pytest.approx(total(odds, 0.5))
    assert bdd.count_by_var(u, named) == {name: sum(s[name] for s in solutions) for name in counted}
    cheapest, samples = bdd.cheapest(u, pairs), bdd.sample(u, 5, named, seed=seed)
    if solutions:
        assert cheapest[0] in solutions
        assert cheapest[1] == cost(cheapest[0]) == min(map(cost, solutions))
        assert len(samples) == 5
        assert all(sample in solutions for sample in samples)
    else:
        assert (cheapest, samples) == (None, [])


def test_samples_are_uniform_and_follow_their_seed() -> None:
    bdd = manager(BDD)
    u = bdd.add_expr("a | b & c")
    samples = bdd.sample(u, 5000, seed=1)
    counts = Counter(tuple(sample.values()) for sample in samples)
    assert len(counts) == 5
    assert all(850 < count < 1150 for count in counts.values())
    assert bdd.sample(u, 50, seed=1) == samples[:50] != bdd.sample(u, 50, seed=2)


def test_a_plain_cost_is_that_of_true() -> None:
    bdd = manager(BDD)
    assert bdd.cheapest(bdd.add_expr("a | b"), {"a": 3, "b": 2}) == ({"a": False, "b": True}, 2)


def test_bad_numbers_name_their_variable() -> None:
    bdd = manager(BDD)
    for mistake in (
        lambda: bdd.probability(bdd.true, {"b": 1.5}),
        lambda: bdd.weighted_count(bdd.true, {"b": 2}),
        lambda: bdd.weighted_count(bdd.true, {"b": (1, math.nan)}),
        lambda: bdd.cheapest(bdd.true, {"b": math.inf}),
    ):
        with pytest.raises(ValueError, match="'b'"):
            mistake()
    with pytest.raises(ValueError, match="undeclared variable 'z'"):
        bdd.count_by_var(bdd.true, ["z"])
