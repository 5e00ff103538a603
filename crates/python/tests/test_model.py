"""`strata_bdd.Model`, against answers that are known or can be worked out by hand."""

import signal
import threading
import time
from pathlib import Path

import pytest
from support import bench

from strata_bdd import Attractor, Model

# `a` and `b` chase each other through four states while `on` is 1, and come to rest if it is 0.
CLOCK = "targets, factors\non, on\na, on & !b\nb, a\n"


@pytest.fixture
def clock(tmp_path: Path) -> Path:
    path = tmp_path / "clock.bnet"
    path.write_text(CLOCK)
    return path


def test_counts_are_exact_integers_and_agree_with_bench() -> None:
    assert Model("builtin:philosophers-50", auto=True).reach().states == 3**50
    found = Model("builtin:philosophers-6", order="force", strategy="bfs").reach()
    record = bench("reach", "builtin:philosophers-6", "--order", "force")
    assert (found.states, found.nodes) == (3**6, int(record["nodes"]))


def test_a_deadlock_and_a_path_to_it() -> None:
    model = Model("builtin:philosophers-5")
    found = model.deadlock(witness=True)
    assert (model.is_net, found.states, found.deadlocks) == (True, 243, 2)
    # Each philosopher takes one fork.
    assert len(set(found.witness.steps)) == len(found.witness.steps) == 5
    assert found.witness.end == found.deadlock_state
    assert list(found.deadlock_state) == model.variables
    assert model.deadlock().witness is None


def test_formulas(clock: Path, tmp_path: Path) -> None:
    model = Model(clock, init="on & !a & !b")
    assert model.check("AG EF (a & b)") is True
    assert model.check([" EF deadlock", "bound(a + b)"]) == {
        " EF deadlock": False,
        "bound(a + b)": 2,
    }
    (tmp_path / "more.ctl").write_text("AF a\nAG !b\n")
    verdicts = model.check(["on"], properties=tmp_path / "more.ctl")
    assert verdicts == {"on": True, "AF a": True, "AG !b": False}
    path = model.witness("AG !b")
    assert (path.start, path.steps) == ({"on": 1, "a": 0, "b": 0}, ["a=1", "b=1"])
    assert model.deadlock(witness=True).deadlock_state is None


def test_attractors(clock: Path) -> None:
    found = Model(clock).attractors()
    assert (found.attractors, found.attractor_states, found.deadlocks) == (2, 5, 1)
    assert found.examples == [
        Attractor(1, True, {"on": (0, 0), "a": (0, 0), "b": (0, 0)}),
        Attractor(4, False, {"on": (1, 1), "a": (0, 1), "b": (0, 1)}),
    ]
    knocked_out = Model(clock, fix={"b": 0}, update="sync").attractors(examples=0)
    assert (knocked_out.attractors, knocked_out.deadlocks, knocked_out.examples) == (2, 2, [])


def test_bad_input_names_its_cause(clock: Path, tmp_path: Path) -> None:
    (tmp_path / "bad.bnet").write_text("targets, factors\na, (a &\n")
    with pytest.raises(ValueError, match=r"bad\.bnet.*2"):
        Model(tmp_path / "bad.bnet")
    with pytest.raises(FileNotFoundError, match=r"missing\.pnml"):
        Model(tmp_path / "missing.pnml")
    for options, cause in [
        ({"update": "both"}, "`update`.*`async`"),
        ({"order": "fanin"}, "`order`.*sloan"),
        ({"bound": 0}, "`bound`"),
        ({"fix": {"c": 0}}, "`c`"),
        ({"init": "a & c"}, "`c`"),
    ]:
        with pytest.raises(ValueError, match=cause):
            Model(clock, **options).reach()
    with pytest.raises(ValueError, match="nowhere") as caught:
        Model(clock).check("EF nowhere")
    assert caught.value.verdicts == {}


def test_an_init_that_contradicts_fix_is_refused(clock: Path) -> None:
    with pytest.raises(ValueError, match="no state satisfies both --init and --fix"):
        Model(clock, init="a & !b", fix={"a": 0}).check("EF a")


def test_no_initial_state_is_an_error_and_no_vacuous_truth(clock: Path) -> None:
    model = Model(clock, init="a & !a")
    for question in (model.reach, model.deadlock, model.attractors, lambda: model.check("EF a")):
        with pytest.raises(ValueError, match="no state is initial"):
            question()


def test_a_marking_with_a_loop_is_no_fixed_point(tmp_path: Path) -> None:
    (tmp_path / "loop.pnml").write_text(
        """<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
        <place id="p"><initialMarking><text>1</text></initialMarking></place><transition id="t"/>
        <arc id="a" source="p" target="t"/><arc id="b" source="t" target="p"/>
        </page></net></pnml>"""
    )
    found = Model(tmp_path / "loop.pnml").attractors()
    assert (found.deadlocks, found.examples) == (0, [Attractor(1, False, {"p": (1, 1)})])


def threads() -> int:
    return len(list(Path("/proc/self/task").iterdir()))


@pytest.mark.parametrize("auto", [False, True])
def test_ctrl_c_ends_a_search_and_its_thread(auto: bool) -> None:
    model = Model("builtin:philosophers-400", auto=auto, order="random", memory="64M")
    before = threads()
    threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.reach()
    deadline = time.monotonic() + 60
    while threads() > before:
        assert time.monotonic() < deadline
        time.sleep(0.01)
