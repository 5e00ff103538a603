"""The examples in the manual."""

import doctest

from support import PROJECT


def test_the_examples_print_what_the_manual_shows() -> None:
    failed, attempted = doctest.testfile(str(PROJECT / "docs/python.md"), module_relative=False)
    assert (failed, attempted > 10) == (0, True)
