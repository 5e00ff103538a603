"""Runs an unchanged script with Strata in the place of `dd.cudd`, and can record its BDD calls."""

import argparse
import atexit
import os
import runpy
import sys
from pathlib import Path
from types import TracebackType
from typing import NoReturn

from strata_bdd import __version__, _budget, _native, dd
from strata_bdd._recording import Recording, may_replace


def budget(text: str) -> int:
    try:
        size = _native.parse_size(text)
        if size < _native.MIN_BUDGET:
            raise ValueError(f"`{text}` is too small; the least is 1M")
        return _budget.choose(size)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m strata_bdd",
        usage="%(prog)s [--mem SIZE] [--record TRACE] [-m] SCRIPT [ARGUMENT ...]",
        description=__doc__,
    )
    parser.add_argument("--version", action="version", version=f"strata-bdd {__version__}")
    parser.add_argument(
        "--mem",
        type=budget,
        metavar="SIZE",
        help="the budget of each manager, such as 512M, whatever the script asks for",
    )
    parser.add_argument(
        "--record",
        type=Path,
        metavar="TRACE",
        help="write the calls to this file for `bench replay`, gzipped if its name ends in .gz",
    )
    parser.add_argument("-m", dest="is_module", action="store_true", help="SCRIPT names a module")
    parser.add_argument(
        "command", nargs=argparse.REMAINDER, metavar="SCRIPT", help="the script and its arguments"
    )
    return parser


def finish_at_exit(recording: Recording) -> None:
    """Writes the trace after the script's own threads and exit handlers, or at its `os._exit`."""
    exit_at_once = os._exit

    def finish() -> None:
        try:
            report = recording.finish()
        except OSError as error:
            sys.stdout.flush()
            print(f"error: {error.strerror or error}", file=sys.stderr, flush=True)
            exit_at_once(1)
        if report is not None:
            print(report, file=sys.stderr, flush=True)

    def finish_and_exit(status: int) -> NoReturn:
        finish()
        exit_at_once(status)

    atexit.register(finish)
    os._exit = finish_and_exit


def without_own_frames(trace: TracebackType | None) -> TracebackType | None:
    """The part of a traceback that Python would show if it ran the script itself."""
    while trace is not None and trace.tb_frame.f_globals.get("__name__") == "runpy":
        trace = trace.tb_next
    return trace


def run(script: str, is_module: bool) -> dict[str, object]:
    try:
        if is_module:
            return runpy.run_module(script, run_name="__main__", alter_sys=True)
        if not getattr(sys.flags, "safe_path", False) and not sys.flags.isolated:
            sys.path[0] = os.path.dirname(os.path.realpath(script))
        # Python makes `__file__` absolute, and scripts that change their folder rely on that.
        return runpy.run_path(os.path.abspath(script), run_name="__main__")
    except Exception as error:
        trace = without_own_frames(error.__traceback__ and error.__traceback__.tb_next)
        sys.excepthook(type(error), error.with_traceback(trace), trace)
        sys.exit(1)


def main() -> dict[str, object]:
    parser = make_parser()
    options = parser.parse_args()
    command: list[str] = options.command[1:] if options.command[:1] == ["--"] else options.command
    if not command:
        parser.error("name the script to run")
    if not options.is_module and not os.path.exists(command[0]):
        parser.error(f"cannot open the script {command[0]}: there is no such file")
    if options.record is not None:
        if not may_replace(options.record):
            parser.error(
                f"--record would overwrite {options.record}, which is no trace; "
                "name the trace first, and then the script"
            )
        try:
            finish_at_exit(Recording(options.record))
        except OSError as error:
            parser.error(error.strerror or str(error))
    _budget.forced = options.mem
    dd.install()
    sys.argv = command
    return run(command[0], options.is_module)


if __name__ == "__main__":
    # The functions in the script's globals are outputs of the trace, so they are kept alive.
    script_globals = main()
