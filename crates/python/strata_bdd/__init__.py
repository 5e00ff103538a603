"""BDDs that keep to a memory budget, and a symbolic model checker.

`strata_bdd.dd` has the interface of `dd.cudd`. `Model` analyses Petri nets and logical networks.
"""

from strata_bdd import _native, dd
from strata_bdd.model import Attractor, Attractors, Deadlocks, Model, Reachable, Witness

__all__ = ["Attractor", "Attractors", "Deadlocks", "Model", "Reachable", "Witness", "dd"]
__version__: str = _native.VERSION
