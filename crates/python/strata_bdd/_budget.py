"""Decides how much memory a manager or a model may use."""

import operator
import os
import warnings

from strata_bdd import _native

DEFAULT: int = 1 << 30

# `python -m strata_bdd --mem` sets this, and it then overrules what the script asks for.
forced: int | None = None


def physical_memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def in_bytes(size: int | float | str) -> int:
    """Reads a number of bytes, or a size such as `"512M"`."""
    if isinstance(size, str):
        return _native.parse_size(size)
    return int(size) if isinstance(size, float) else operator.index(size)


def choose(wanted: int | float | str | None) -> int:
    """The budget in bytes for a program that asks for `wanted`."""
    if forced is not None:
        return forced
    if wanted is None:
        return min(DEFAULT, physical_memory() // 2)
    budget = in_bytes(wanted)
    if budget < 0:
        raise ValueError(f"a budget of {budget} bytes is negative")
    if budget >= physical_memory():
        raise ValueError(
            f"a budget of {budget} bytes does not fit in this machine's {physical_memory()}; "
            "ask for less, since what exceeds the budget goes to the disk"
        )
    if budget < _native.MIN_BUDGET:
        message = f"a budget of {budget} bytes is raised to the least, {_native.MIN_BUDGET}"
        warnings.warn(message, stacklevel=3)
    return max(budget, _native.MIN_BUDGET)
