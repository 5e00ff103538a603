"""`python -m strata_bdd`: unchanged scripts, their traces, and libraries from PyPI."""

import re
from pathlib import Path

import pytest
from support import PROJECT, TESTS, bench, output, python

import strata_bdd

QUEENS = PROJECT / "crates/python/examples/queens.py"
START = "import os, sys\nfrom dd import cudd\nbdd = cudd.BDD(1 << 27)\nbdd.declare('a', 'b', 'c')\n"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def script(text: str) -> str:
    Path("script.py").write_text(text)
    return "script.py"


def replay(trace: str) -> int:
    """The nodes of the trace's outputs. Two backends must meet all its notes, and agree."""
    records = [bench("replay", trace, "--backend", backend) for backend in ("hybrid", "libbdd")]
    assert [record["status"] for record in records] == ["ok", "ok"]
    assert records[0]["nodes"] == records[1]["nodes"]
    return int(records[0]["nodes"])


def test_libraries_give_the_answers_that_they_give_on_cudd() -> None:
    theirs = output(TESTS / "clients.py").splitlines()
    ours = output("-m", "strata_bdd", "--record", "all.trace", TESTS / "clients.py").splitlines()
    assert (ours[0], theirs[0]) == ("strata_bdd", "dd")
    assert ours[1:] == theirs[1:]
    assert ours[2:4] == ["[(2, 30), (3, 20), (4, 15), (5, 12), (6, 10)]", "(10, 0)"]
    assert Path("all.trace").read_text().count("are_equal") > 100
    replay("all.trace")


def test_queens_beyond_the_budget() -> None:
    assert output("-m", "strata_bdd", "--mem", "2M", QUEENS, 9) == "352\n"


def test_a_trace_of_queens_has_the_published_size() -> None:
    assert output("-m", "strata_bdd", "--record", "queens.trace.gz", QUEENS, 8) == "92\n"
    assert replay("queens.trace.gz") == 2451


def test_a_replay_gets_the_results_of_random_programs() -> None:
    output("-m", "strata_bdd", "--record", "random.trace", TESTS / "programs.py", *range(8))
    text = Path("random.trace").read_text()
    assert min(text.count("% 0"), text.count("% 1")) > 100
    replay("random.trace")


@pytest.mark.parametrize(
    ("ending", "status"),
    [("", 0), ("sys.exit(3)", 3), ("os._exit(4)", 4), ("1 / 0", 1), ("del u, bdd", 0)],
)
def test_the_inputs_are_in_their_final_order_however_it_ends(ending: str, status: int) -> None:
    work = "u = bdd.add_expr('a & b | c')\nbdd.reorder(dict(a=0, c=1, b=2))\nos.chdir('/')\n"
    done = python("-m", "strata_bdd", "--record", "t.trace", script(START + work + ending))
    assert done.returncode == status
    assert re.findall(r"# '(\w)'", Path("t.trace").read_text()) == ["a", "c", "b"]
    assert replay("t.trace") == 4


@pytest.mark.parametrize("name", ["t.trace", "t.trace.gz"])
def test_a_trace_is_replaced_only_by_one_that_has_calls(name: str) -> None:
    for formula in ("a & b", "a & b & c"):
        output("-m", "strata_bdd", "--record", name, script(f"{START}bdd.add_expr('{formula}')"))
    assert "was not written" in python("-m", "strata_bdd", "--record", name, script("(")).stderr
    assert replay(name) == 3


def test_a_forked_process_leaves_the_trace_alone() -> None:
    work = "u = bdd.add_expr('a & b')\nif not os.fork():\n    ~u\n    os._exit(0)\nos.wait()"
    output("-m", "strata_bdd", "--record", "t.trace", script(START + work))
    assert Path("t.trace").read_text().count("and(") == 1
    assert replay("t.trace") == 2


def test_the_script_sees_its_arguments_its_folder_and_the_budget() -> None:
    Path("neighbour.py").write_text("")
    work = "import neighbour\nprint(__name__, sys.argv[1:], bdd.configure()['max_memory'])"
    path = Path(script(START + work)).absolute()
    printed = output("-m", "strata_bdd", "--mem", "32M", path, "--mem", "-h", cwd="/")
    assert printed == f"__main__ ['--mem', '-h'] {32 << 20}\n"
    assert output("-m", "strata_bdd", "-m", "script") == f"__main__ [] {1 << 27}\n"


def test_a_traceback_starts_in_the_script() -> None:
    done = python("-m", "strata_bdd", script("1 / 0"))
    assert done.returncode == 1
    assert re.findall(r'File "(.*)"', done.stderr) == [str(Path("script.py").absolute())]


def test_it_needs_no_dd() -> None:
    Path("packages").mkdir()
    Path("packages/strata_bdd").symlink_to(Path(strata_bdd.__file__).parent)
    work = (
        "import dd, importlib.util\nprint(dd.BDD is cudd.BDD, importlib.util.find_spec('dd.bdd'))"
    )
    path = Path(script(START + work)).absolute()
    # Without `site`, Python finds only what is in the working directory.
    assert output("-S", "-m", "strata_bdd", path, cwd="packages") == "True None\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "name the script"),
        ("missing.py", "cannot open the script missing.py"),
        ("--mem 512 script.py", "add a unit"),
        ("--mem 10K script.py", "the least is 1M"),
        ("--record missing/t.trace script.py", "cannot write the trace"),
        ("--record . script.py", "cannot write the trace"),
        ("--record script.py script.py", "would overwrite script.py"),
        ("--record script.py .", "would overwrite script.py"),
    ],
)
def test_bad_arguments_are_refused_before_the_script_runs(arguments: str, message: str) -> None:
    script("print('ran')")
    done = python("-m", "strata_bdd", *arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
