"""The same programs must see the same on our package and on `dd.cudd`."""

import random
from collections.abc import Callable
from typing import Any

import dd.cudd
import programs
import pytest
from support import NAMES, manager, truth_table

import strata_bdd.dd


def test_the_oracle_is_cudd() -> None:
    assert dd.cudd.BDD.__module__ == "dd.cudd"


@pytest.mark.parametrize("seed", range(30))
def test_random_programs(seed: int) -> None:
    runs = [programs.run(module, seed, 80) for module in (strata_bdd.dd, dd.cudd)]
    for step, (ours, theirs) in enumerate(zip(*runs, strict=True)):
        assert ours == theirs, f"step {step}"


def random_formula(chance: random.Random, depth: int) -> str:
    if depth == 0:
        return chance.choice([*NAMES, *NAMES, "TRUE", "False"])
    f, g, h = (random_formula(chance, chance.randrange(depth)) for _ in range(3))
    binary = chance.choice(["&", "&&", "/\\", "|", "||", "\\/", "#", "^", "=>", "->", "<=>", "-"])
    quantifier = f"\\{chance.choice('AE')} {', '.join(chance.sample(NAMES, 2))}:"
    unary = [f"~ {f}", f"!{f}", f"({f})", f"{quantifier} {f}", f"(* a\n& *) {f} \\* ) b\n"]
    return chance.choice([*unary, f"ite({f}, {g},{h})", *[f"{f} {binary} {g}"] * 8])


def test_random_formulas_have_the_same_precedence() -> None:
    chance, ours, theirs = random.Random(1), manager(strata_bdd.dd.BDD), manager(dd.cudd.BDD)
    for _ in range(500):
        formula = random_formula(chance, 7)
        assert truth_table(ours.add_expr(formula)) == truth_table(theirs.add_expr(formula)), formula


@pytest.mark.parametrize(
    ("error", "mistake"),
    [
        (ValueError, lambda bdd, other: bdd.var("unknown")),
        (ValueError, lambda bdd, other: bdd.level_of_var("unknown")),
        (ValueError, lambda bdd, other: bdd.add_expr("a & unknown")),
        (ValueError, lambda bdd, other: bdd.exist(["unknown"], bdd.true)),
        (ValueError, lambda bdd, other: bdd.cube({"a": 1})),
        (ValueError, lambda bdd, other: bdd.let({"a": 1}, bdd.true)),
        (ValueError, lambda bdd, other: bdd.let({"a": "unknown"}, bdd.true)),
        (ValueError, lambda bdd, other: bdd.apply("and", bdd.true)),
        (ValueError, lambda bdd, other: bdd.apply("not", bdd.true, bdd.true)),
        (ValueError, lambda bdd, other: bdd.apply("nand", bdd.true, bdd.true)),
        (ValueError, lambda bdd, other: bdd.count(bdd.add_expr("a & b"), 1)),
        (ValueError, lambda bdd, other: bdd.var_at_level(len(NAMES))),
        (ValueError, lambda bdd, other: bdd.var_at_level(-1)),
        (ValueError, lambda bdd, other: bdd.reorder({"a": 0})),
        (ValueError, lambda bdd, other: bdd.group({"a": 1})),
        (ValueError, lambda bdd, other: bdd.configure(speed=11)),
        (ValueError, lambda bdd, other: bdd.find_or_add("b", bdd.var("a"), bdd.true)),
        (ValueError, lambda bdd, other: bdd.add_var("new", 0)),
        (ValueError, lambda bdd, other: bdd.true & other.true),
        (ValueError, lambda bdd, other: bdd.true == other.true),
        (ValueError, lambda bdd, other: bdd.ite(bdd.true, bdd.true, other.true)),
        (ValueError, lambda bdd, other: bdd.let({"a": other.true}, bdd.true)),
        (ValueError, lambda bdd, other: bdd.count(other.true)),
        (ValueError, lambda bdd, other: other.true in bdd),
        (ValueError, lambda bdd, other: bdd.copy(bdd.var("a"), other)),
        (ValueError, lambda bdd, other: bdd.dump("bdd.p", [bdd.true])),
        (AssertionError, lambda bdd, other: bdd.add_var("a", 1)),
        (RuntimeError, lambda bdd, other: bdd.add_expr("a b")),
        (TypeError, lambda bdd, other: bdd.true & 1),
    ],
)
def test_mistakes_raise_the_same(error: type[Exception], mistake: Callable[..., Any]) -> None:
    for module in (strata_bdd.dd, dd.cudd):
        with pytest.raises(error):
            mistake(manager(module.BDD), module.BDD())


def test_every_public_name_is_there() -> None:
    for ours, theirs in [
        (strata_bdd.dd.BDD(), dd.cudd.BDD()),
        (strata_bdd.dd.BDD().true, dd.cudd.BDD().true),
    ]:
        assert {name for name in dir(theirs) if not name.startswith("_")} <= set(dir(ours))
    functions = vars(dd.cudd).items()
    own = {name for name, value in functions if getattr(value, "__module__", "") == "dd.cudd"}
    assert {name for name in own if not name.startswith("_")} <= set(strata_bdd.dd.__all__)
    assert strata_bdd.dd.BDD().configure().keys() == dd.cudd.BDD().configure().keys()
