"""Signals, threads and a lack of memory or disk. After each of them the manager must still work."""

import errno
import multiprocessing
import resource
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import equal_bits, manager, output, word_names

from strata_bdd import _native
from strata_bdd.dd import BDD, Function

BITS = 28


def halves(bdd: BDD, bits: int) -> tuple[Function, Function]:
    """Two small functions whose conjunction has about 3 * 2^bits nodes."""
    return equal_bits(bdd, range(0, bits, 2)), equal_bits(bdd, range(1, bits, 2))


def assert_works(bdd: BDD) -> None:
    f, g = halves(bdd, 10)
    assert bdd.count(f & g) == 2**10


@contextmanager
def alarm(handler: Callable[..., object], period: float = 0) -> Iterator[None]:
    old = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.1, period)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, old)


@pytest.mark.parametrize("threads", [1, 2])
def test_another_thread_runs_during_an_operation_and_ctrl_c_stops_it(threads: int) -> None:
    bdd = manager(lambda: BDD("16M", threads=threads), word_names(BITS))
    f, g = halves(bdd, BITS)
    main, results = threading.get_ident(), []

    def interrupt() -> None:
        # Only the long operation spills that much, so this thread has run in the middle of it.
        while _native.statistics(bdd)["spilled_bytes"] < 8 << 20:
            time.sleep(0.005)
        signal.pthread_kill(main, signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        results.append(f & g)
    # The whole result would take gigabytes.
    assert (results, bdd.statistics()["spilled_bytes"] < 1 << 29) == ([], True)
    assert bdd.count(f) == 2 ** (BITS // 2)
    assert_works(bdd)


def test_a_handler_that_returns_lets_the_operation_go_on() -> None:
    bdd, other = manager(lambda: BDD("16M"), word_names(BITS)), manager(BDD, word_names(10))
    (f, g), calls = halves(bdd, BITS), []

    def handler(*_: object) -> None:
        calls.append(other.var("x0") & other.var("y0"))
        if len(calls) == 3:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise TimeoutError

    with alarm(handler, period=0.1), pytest.raises(TimeoutError):
        f & g
    assert_works(bdd)


def test_a_handler_cannot_use_the_manager_that_it_interrupts() -> None:
    bdd = manager(lambda: BDD("16M"), word_names(BITS))
    f, g = halves(bdd, BITS)
    with alarm(lambda *_: f | g), pytest.raises(RuntimeError, match="handler of a signal"):
        f & g
    assert_works(bdd)


def test_threads_share_a_manager() -> None:
    bdd = manager(lambda: BDD("8M"), word_names(16))

    def count(bits: int) -> int:
        f, g = halves(bdd, bits)
        return bdd.count(f & g)

    sizes = [16, 3, 15, 8, 16, 1, 14, 12] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, sizes)) == [2**bits for bits in sizes]


def test_a_full_disk_is_an_exception(tmp_path: Path) -> None:
    bdd = manager(lambda: BDD("4M", temp_dir=tmp_path), word_names(19))
    f, g = halves(bdd, 19)
    old = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, old[1]))
    try:
        with pytest.raises(OSError, match=tmp_path.name) as caught:
            f & g
        assert_works(bdd)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, old)
    assert caught.value.errno == errno.EFBIG
    assert bdd.count(f & g) == 2**19


def test_a_full_budget_is_an_exception() -> None:
    bdd = manager(lambda: BDD("1M"), word_names(10))
    x, y, kept = bdd.var("x0"), bdd.var("y0"), []
    with pytest.raises(MemoryError, match="budget"):
        kept.extend(x & y for _ in range(1_000_000))
    assert kept[0] == kept[-1]
    kept.clear()
    assert_works(bdd)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_cannot_damage_what_its_parent_has_spilled() -> None:
    small, spilled = (manager(lambda: BDD("1M"), word_names(16)) for _ in range(2))
    large = equal_bits(spilled, range(16))

    def in_child() -> None:
        assert_works(small)
        with pytest.raises(RuntimeError, match="forked process"):
            assert_works(spilled)

    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    child.join()
    assert (child.exitcode, spilled.count(large)) == (0, 2**16)


def test_python_exits_while_a_daemon_thread_is_in_an_operation() -> None:
    program = f"""
import threading, time
from test_long_calls import BDD, _native, halves, manager, word_names
bdd = manager(lambda: BDD("16M"), word_names({BITS}))
f, g = halves(bdd, {BITS})
threading.Thread(target=lambda: f & g, daemon=True).start()
while not _native.statistics(bdd)["spilled_bytes"]:
    time.sleep(0.005)
print("leaving")
"""
    assert output("-c", program) == "leaving\n"
