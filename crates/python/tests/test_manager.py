"""What a manager does beyond the operations: orders, numbers, settings and lifetimes."""

import gc
import random
import weakref

import dd.autoref
import pytest
from support import NAMES, equal_bits, manager, random_function, truth_table, word_names

import strata_bdd.dd
from strata_bdd.dd import BDD, FormulaError, Function


def test_counts_are_exact_beyond_a_float() -> None:
    bdd = manager(BDD, [f"x{bit}" for bit in range(2000)])
    assert bdd.count(~bdd.cube(bdd.vars)) == 2**2000 - 1


def test_it_reorders_by_itself_and_functions_keep_their_identity() -> None:
    bdd = BDD()
    bdd.declare(*word_names(24))
    early = equal_bits(bdd, range(3))
    number, by_function = int(early), {early: "found"}
    assert len(equal_bits(bdd, range(24))) < 100_000
    assert bdd.statistics()["n_reorderings"] > 0
    again = equal_bits(bdd, range(3))
    assert (by_function[again], int(again), bdd._add_int(number)) == ("found", number, early)


def test_sifting_keeps_a_group_together() -> None:
    bdd = manager(BDD, word_names(6))
    bdd.group({"x0": 3})
    u = equal_bits(bdd, range(6))
    before = len(u)
    bdd.reorder()
    first = bdd.level_of_var("x0")
    assert len(u) < before
    assert [bdd.var_at_level(first + step) for step in range(3)] == ["x0", "x1", "x2"]


def test_an_inserted_variable_moves_the_others_down() -> None:
    bdd = manager(BDD, ["a", "b"])
    u = bdd.add_expr("a & ~b")
    assert bdd.insert_var("new", 1) == 2
    assert bdd.var_levels == {"a": 0, "new": 1, "b": 2}
    assert (u & bdd.var("new")).low == bdd.true
    assert bdd.pick(u) == {"a": True, "b": False}


def test_the_number_of_a_live_node_stays_valid_and_others_are_let_go() -> None:
    bdd = manager(BDD, word_names(6))
    root = equal_bits(bdd, range(6))
    inner, dead = int(root.low.high), int(bdd.add_expr("x0 ^ x1 ^ y5"))
    for value in range(2000):
        int(bdd.cube({name: bool(value >> bit & 1) for bit, name in enumerate(word_names(6))}))
    assert bdd._add_int(inner) == root.low.high
    assert bdd._add_int(inner ^ 1) == ~root.low.high
    with pytest.raises(ValueError, match="no live function"):
        bdd._add_int(dead)


def test_live_nodes_and_references() -> None:
    bdd = manager(BDD)
    assert len(bdd) == 0
    u = bdd.add_expr("a | b")
    b = u.low
    assert (len(bdd), u.ref, b.ref) == (3, 1, 2)
    assert strata_bdd.dd.count_nodes_per_level(bdd) == dict.fromkeys(NAMES, 0) | {"a": 1, "b": 1}
    bdd.incref(u)
    del u, b
    assert len(bdd) == 3
    bdd.decref(bdd.add_expr("a | b"))
    assert len(bdd) == 0


def test_subclasses_work_and_a_cycle_is_collected() -> None:
    class Named(Function):
        def __init__(self, function: Function, name: str) -> None:
            self.name = name

    class Holder(BDD):
        def __init__(self, *, variable: str) -> None:
            super().__init__()
            self.declare(variable)
            self.kept = Named(self.var(variable), "kept")

    bdd = Holder(variable="a")
    assert (bdd.kept.name, bdd.kept & bdd.true, bdd.kept.bdd) == ("kept", bdd.var("a"), bdd)
    alive = weakref.ref(bdd)
    del bdd
    gc.collect()
    assert alive() is None


def test_one_dict_holds_functions_of_two_managers() -> None:
    assert len({manager(BDD).var("a"), manager(BDD).var("a")}) == 2


def test_copying_to_a_manager_of_dd() -> None:
    ours, theirs, chance = manager(BDD), manager(dd.autoref.BDD, NAMES[::-1]), random.Random(1)
    for _ in range(20):
        u = random_function(ours, chance)
        assert truth_table(ours.copy(u, theirs)) == truth_table(u)


def test_the_budget_changes_only_while_no_function_is_alive() -> None:
    bdd = manager(lambda: BDD("64M"), ["a", "b"])
    bdd.reorder({"b": 0, "a": 1})
    assert bdd.configure(max_memory=8 << 20, max_growth=1.5)["max_memory"] == 64 << 20
    u, settings = bdd.add_expr("a & b"), bdd.configure()
    assert (u.var, settings["max_memory"], settings["reordering"]) == ("b", 8 << 20, False)
    assert bdd.configure(**settings) == settings
    with pytest.raises(NotImplementedError, match="max_memory"):
        bdd.configure(max_memory=4 << 20)


def test_budgets_that_cannot_be_kept() -> None:
    for budget in (-1, 1 << 60, "12", "much"):
        with pytest.raises(ValueError, match=r"budget|size|unit"):
            BDD(budget)
    with pytest.warns(UserWarning, match="raised to the least"):
        assert BDD(1000).configure()["max_memory"] == 1 << 20
    with pytest.raises(FileNotFoundError, match="no-such-folder"):
        BDD(temp_dir="/no-such-folder")


def test_what_is_left_out_is_named() -> None:
    bdd = BDD()
    with pytest.raises(NotImplementedError, match="`dump`"):
        strata_bdd.dd.dump(bdd.true, "name")
    with pytest.raises(NotImplementedError, match="`load`"):
        strata_bdd.dd.load("name", bdd)
    with pytest.raises(KeyError, match="leaves out the statistic 'cache_hits'"):
        bdd.statistics()["cache_hits"]


def test_formulas_and_bdds_may_be_deeper_than_the_stack() -> None:
    names = [f"x{bit}" for bit in range(3000)]
    bdd = manager(BDD, names)
    u = bdd.add_expr(" & (".join(names) + ")" * (len(names) - 1))
    assert u == bdd.cube(names) == bdd.add_expr(bdd.to_expr(u))
    assert list(bdd.pick_iter(u)) == [dict.fromkeys(names, True)]


def test_a_formula_can_rename() -> None:
    bdd = manager(BDD)
    assert bdd.add_expr("\\S b / a, a / b: a & ~b") == bdd.add_expr("b & ~a")


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "line 1, column 1 .* found the end"),
        ("a &\n  & b", "line 2, column 3 .* found '& b'"),
        ("(a | b", "expected an operator or `\\)`"),
        ("a)", "column 2 .* expected an operator,"),
        ("ite(a, b)", "expected an operator or `,`"),
        ("ite(a, b, c, a)", "expected an operator or `\\)`"),
        ("\\E a b: c", "expected `,` or `:`"),
        ("a = b", "column 3"),
        ("a & é", "column 5"),
        ("a (* b", "column 3"),
    ],
)
def test_a_syntax_error_has_its_place(formula: str, message: str) -> None:
    with pytest.raises(FormulaError, match=message):
        manager(BDD).add_expr(formula)


def test_listing_solutions_goes_on_across_a_reordering() -> None:
    bdd = manager(BDD, word_names(4))
    u, found = equal_bits(bdd, range(4)), []
    expected = list(bdd.pick_iter(u))
    for solution in bdd.pick_iter(u):
        found.append(solution)
        bdd.reorder()
    assert (found, len(found)) == (expected, 16)
