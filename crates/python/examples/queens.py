"""Counts the ways to place N queens so that none attacks another. It is written for `dd.cudd`.

python -m strata_bdd --mem 128M queens.py 13
"""

import sys

from dd.cudd import BDD, Function


def queen(bdd: BDD, size: int, row: int, column: int) -> Function:
    """A queen stands on this square, and none on the squares that she attacks."""
    squares = ((r, c) for r in range(size) for c in range(size))
    attacked = [
        (r, c) for r, c in squares if r == row or c == column or abs(r - row) == abs(c - column)
    ]
    return bdd.cube({f"q_{r}_{c}": (r, c) == (row, column) for r, c in attacked})


def solutions(size: int) -> int:
    bdd = BDD()
    bdd.configure(reordering=False)
    bdd.declare(*(f"q_{row}_{column}" for row in range(size) for column in range(size)))
    board = bdd.true
    for row in range(size):
        some_queen = bdd.false
        for column in range(size):
            some_queen |= queen(bdd, size, row, column)
        board &= some_queen
    return int(bdd.count(board, size * size))


if __name__ == "__main__":
    print(solutions(int(sys.argv[1]) if len(sys.argv) > 1 else 8))
