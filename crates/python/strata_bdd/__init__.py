"""BDDs that keep to a memory budget, and a symbolic model checker.

`strata_bdd.dd` has the interface of `dd.cudd`. `Model` analyses Petri nets and logical networks.
"""

from strata_bdd import _native, dd

__all__ = ["dd"]
__version__: str = _native.VERSION
