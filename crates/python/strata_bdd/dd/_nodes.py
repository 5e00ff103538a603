"""Walks over the nodes of functions, without recursion, so that a BDD may be of any depth."""

from collections.abc import Callable, Iterable, Iterator

from strata_bdd._native import Function

# A function, its first variable, and its cofactors for false and for true.
Node = tuple[Function, str, Function, Function]


def regular(u: Function) -> Function:
    """The one of `u` and `~u` that CUDD would store."""
    return ~u if u.negated else u


def plain(u: Function) -> Function:
    """Makes `walk` list the nodes of a BDD without complement edges."""
    return u


def walk(roots: Iterable[Function], node_of: Callable[[Function], Function]) -> Iterator[Node]:
    """Lists each inner node once, after its children. `node_of` is `regular` or `plain`."""
    seen: set[Function] = set()
    stack: list[Function | Node] = [*reversed(list(roots))]
    while stack:
        top = stack.pop()
        if isinstance(top, tuple):
            yield top
        elif (u := node_of(top)) not in seen:
            seen.add(u)
            var, low, high = u.var, u.low, u.high
            if var is not None and low is not None and high is not None:
                if u.negated:
                    low, high = ~low, ~high
                stack += [(u, var, low, high), high, low]
