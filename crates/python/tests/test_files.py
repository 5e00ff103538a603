"""Files that we and `dd.cudd` exchange, and drawings."""

import itertools
import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import dd._copy
import dd.cudd
import pytest
from support import (
    NAMES,
    equal_bits,
    manager,
    random_function,
    shuffled_order,
    truth_table,
    word_names,
)

from strata_bdd.dd import BDD

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["bdd.json", "bdd.dddmp"])
@pytest.mark.parametrize(("writer", "reader"), [(BDD, BDD), (BDD, dd.cudd.BDD), (dd.cudd.BDD, BDD)])
def test_exchange_between_different_orders(name: str, writer: type, reader: type) -> None:
    chance = random.Random(1)
    for _ in range(15):
        source, target = manager(writer), manager(reader, chance.sample(NAMES, len(NAMES)))
        source.reorder(shuffled_order(chance))
        target.reorder(shuffled_order(chance))
        u = random_function(source, chance)
        # `dd` writes no file that could be read if the root is a constant.
        if u.var is not None or writer is reader:
            source.dump(name, [u])
            assert [truth_table(v) for v in target.load(name)] == [truth_table(u)]


def test_named_roots_and_the_order_come_back() -> None:
    source = manager(BDD)
    source.reorder(shuffled_order(random.Random(1)))
    roots = {"sum": source.add_expr("a ^ b"), "carry": source.add_expr("a & b")}
    source.dump("adder.json", roots)
    for target, load in [(BDD(), BDD.load), (BDD(), lambda b, f: dd._copy.load_json(f, b, True))]:
        loaded = load(target, "adder.json")
        assert {name: target.copy(u, source) for name, u in loaded.items()} == roots
        assert target.var_levels == source.var_levels


def test_a_function_that_is_small_only_in_its_order_stays_small_on_the_way() -> None:
    source, target = manager(BDD, word_names(40)), manager(BDD, word_names(40))
    interleaved = itertools.chain(*((f"x{bit}", f"y{bit}") for bit in range(40)))
    order = {name: level for level, name in enumerate(interleaved)}
    source.reorder(order)
    target.reorder(order)
    u = equal_bits(source, range(40))
    source.dump("equal.dddmp", [u])
    assert target.load("equal.dddmp") == [source.copy(u, target)] == [equal_bits(target, range(40))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"level_of_var": {"a": 0}, "roots": [2], "2": [0, "F", ', "line 1"),
        ("[]", "expected an object"),
        ('{"roots": []}', "level_of_var"),
        ('{"level_of_var": {"a": 0, "b": 0}, "roots": []}', "same level"),
        ('{"level_of_var": {"a": 0}, "roots": [3], "2": [0, "F", "T"]}', "a root refers to 3"),
        ('{"level_of_var": {"a": 0}, "roots": [2], "2": [0, 2, "T"]}', "node 2 refers to 2"),
        ('{"level_of_var": {"a": 0}, "roots": [2], "2": [1, "F", "T"]}', "node 2 has the level 1"),
        ('{"level_of_var": {"a": 0}, "roots": [2], "2": [0, "F"]}', "node 2 must have"),
        ('{"level_of_var": {"a": 0}, "roots": [1], "roots": [-1]}', "two different values"),
    ],
)
def test_damaged_json_names_the_file_and_the_cause(content: str, cause: str) -> None:
    Path("bad.json").write_text(content)
    with pytest.raises(ValueError, match=f"bad.json: .*{cause}"):
        BDD().load("bad.json")


def test_json_may_have_its_keys_in_any_order() -> None:
    bdd = manager(BDD)
    u = bdd.add_expr("a ^ b | ~c")
    bdd.dump("bdd.json", [u])
    content = json.loads(Path("bdd.json").read_text())
    Path("turned.JSON").write_text(json.dumps(dict(reversed(content.items()))), "utf-8-sig")
    assert bdd.load("turned.JSON") == [u]


def test_dddmp_that_cannot_be_read() -> None:
    source = manager(BDD)
    source.dump("bdd.dddmp", [source.add_expr("a & b")])
    with pytest.raises(ValueError, match=r'bdd\.dddmp: the variable "b" is not declared'):
        manager(BDD, ["a"]).load("bdd.dddmp")
    Path("cut.dddmp").write_text(Path("bdd.dddmp").read_text()[:-15])
    with pytest.raises(ValueError, match=r"cut\.dddmp"):
        source.load("cut.dddmp")
    with pytest.raises(FileNotFoundError, match=r"missing\.dddmp"):
        source.load("missing.dddmp")


def test_dot_has_every_arc() -> None:
    bdd = manager(BDD)
    bdd.dump("bdd.dot", {"f": bdd.add_expr("~a & b")})
    text = Path("bdd.dot").read_text()
    labels = dict(re.findall(r'(\w+) \[shape=\w+, label="(.*)"\]', text))
    arcs = re.findall(r"(\w+) -> (\w+)( \[style=dashed\])?", text)
    assert {(labels[start], labels[end], not dashed) for start, end, dashed in arcs} == {
        ("f", "a", True),
        ("a", "b", False),
        ("a", "0", True),
        ("b", "0", False),
        ("b", "1", True),
    }


def test_a_small_bdd_draws_itself_and_a_large_one_does_not() -> None:
    bdd = manager(BDD, ["<&>", *word_names(8)])
    drawing = ElementTree.fromstring((bdd.var("<&>") ^ bdd.var("x0"))._repr_svg_())
    assert sorted(text.text for text in drawing.iter(f"{SVG}text")) == ["0", "1", "<&>", "x0", "x0"]
    dashes = [arc.get("stroke-dasharray") is not None for arc in drawing.iter(f"{SVG}polyline")]
    assert (dashes.count(True), dashes.count(False)) == (3, 3)
    assert ElementTree.fromstring(bdd.false._repr_svg_()).findtext(f"{SVG}text") == "0"
    assert equal_bits(bdd, range(8))._repr_svg_() is None


def test_a_manager_with_a_bad_order_reorders_while_it_reads() -> None:
    source = manager(BDD, [f"{word}{bit}" for bit in range(40) for word in "xy"])
    source.dump("equal.dddmp", [equal_bits(source, range(40))])
    target = BDD("64M")
    target.declare(*word_names(40))
    [u] = target.load("equal.dddmp")
    assert target.count(u) == 2**40
