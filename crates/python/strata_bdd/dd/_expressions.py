"""Reads and writes formulas in the syntax of `dd`.

The reader keeps its own stacks, because programs generate formulas that are nested too deeply for
recursion.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, NoReturn

from strata_bdd._native import Function, Manager
from strata_bdd.dd import _nodes

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_']*")
TOKEN = re.compile(
    r"\s+ | \\\*[^\r\n]* | \(\*.*?\*\)"  # Blanks and comments are outside the group.
    rf"| ({NAME.pattern} | @\s*-?\s*[0-9]+ | <[=-]> | [=-]> | && | \|\| | /\\ | \\[/AES] | .)",
    re.VERBOSE | re.DOTALL,
)
CONSTANTS = {"TRUE": True, "True": True, "FALSE": False, "False": False}

# A higher number binds more tightly. All binary operators associate to the left.
BRACKET, BINDER, NEGATION = -1, 0, 7
BINARY = {
    symbol: precedence
    for precedence, symbols in enumerate(
        ["<=> <->", "=> ->", "-", "# ^", "| || \\/", "& && /\\"], start=1
    )
    for symbol in symbols.split()
}


class FormulaError(ValueError, RuntimeError):
    """A formula has a syntax error. `dd` raises `RuntimeError` for that."""


class Pending(NamedTuple):
    """An operator that waits for its last operand, or a bracket that waits for its end."""

    precedence: int
    # For a bracket, the tokens that must still come.
    closers: str = ""
    finish: Callable[[Function], Function] | None = None


class Reader:
    def __init__(self, bdd: Manager, text: str) -> None:
        self.bdd, self.text = bdd, text
        self.matches = (match for match in TOKEN.finditer(text) if match[1])
        self.position = 0
        self.pending: list[Pending] = []
        # The first two operands of each open `ite`.
        self.arguments: list[Function] = []

    def next(self) -> str:
        """The next token, which is empty at the end."""
        match = next(self.matches, None)
        self.position = match.start() if match else len(self.text)
        return match[1] if match else ""

    def fail(self, expected: str) -> NoReturn:
        line = self.text.count("\n", 0, self.position) + 1
        column = self.position - self.text.rfind("\n", 0, self.position)
        rest = self.text[self.position : self.position + 20]
        found = repr(rest) if rest else "the end"
        raise FormulaError(
            f"line {line}, column {column} of the formula: expected {expected}, and found {found}"
        )

    def expect(self, token: str) -> None:
        if self.next() != token:
            self.fail(f"`{token}`")

    def name(self) -> str:
        return token if NAME.fullmatch(token := self.next()) else self.fail("a variable")

    def binder(self, symbol: str) -> Callable[[Function], Function]:
        """Reads the rest of `\\A x, y:`, of `\\E x, y:` or of `\\S new / old, new / old:`."""
        names: dict[str, str] = {}
        while True:
            old = new = self.name()
            if symbol == "\\S":
                self.expect("/")
                old = self.name()
            names[old] = new
            if (token := self.next()) == ":":
                break
            if token != ",":
                self.fail("`,` or `:`")
        if symbol == "\\S":
            return lambda u: self.bdd.let(names, u)
        return lambda u: self.bdd.quantify(u, names, forall=symbol == "\\A")

    def operand(self) -> Function:
        """Reads up to the next variable or constant, and leaves the operators before it pending."""
        while True:
            token = self.next()
            if token in ("~", "!"):
                self.pending.append(Pending(NEGATION, finish=Function.__invert__))
            elif token == "(":
                self.pending.append(Pending(BRACKET, ")"))
            elif token == "ite":
                self.expect("(")
                self.pending.append(Pending(BRACKET, ",,)", self.finish_ite))
            elif token in ("\\A", "\\E", "\\S"):
                self.pending.append(Pending(BINDER, finish=self.binder(token)))
            elif token in CONSTANTS:
                return self.bdd.true if CONSTANTS[token] else self.bdd.false
            elif NAME.match(token):
                return self.bdd.var(token)
            elif token.startswith("@") and len(token) > 1:
                return self.bdd._add_int(int("".join(token[1:].split())))
            else:
                self.fail("a variable, a constant, `~`, `(` or a quantifier")

    def finish_ite(self, otherwise: Function) -> Function:
        then = self.arguments.pop()
        return self.bdd.ite(self.arguments.pop(), then, otherwise)

    def reduce(self, u: Function, precedence: int) -> Function:
        """Applies the pending operators that bind at least as tightly as `precedence`."""
        while self.pending and self.pending[-1].precedence >= precedence:
            finish = self.pending.pop().finish
            u = finish(u) if finish else u
        return u

    def formula(self) -> Function:
        u = self.operand()
        while True:
            token = self.next()
            if token in BINARY:
                finish = partial(self.bdd.apply, token, self.reduce(u, BINARY[token]))
                self.pending.append(Pending(BINARY[token], finish=finish))
                u = self.operand()
                continue
            u = self.reduce(u, BINDER)
            if not self.pending:
                return self.fail("an operator") if token else u
            bracket = self.pending.pop()
            if token != bracket.closers[0]:
                self.fail(f"an operator or `{bracket.closers[0]}`")
            if token == ",":
                self.arguments.append(u)
                self.pending.append(bracket._replace(closers=bracket.closers[1:]))
                u = self.operand()
            elif bracket.finish:
                u = bracket.finish(u)


def parse(bdd: Manager, text: str) -> Function:
    return Reader(bdd, text).formula()


def write(u: Function) -> str:
    texts = {u.bdd.true: "TRUE", u.bdd.false: "FALSE"}

    def text(v: Function) -> str:
        return texts[v] if v in texts else f"(~ {texts[~v]})"

    for node, var, low, high in _nodes.walk([u], _nodes.regular):
        is_variable = (text(low), text(high)) == ("FALSE", "TRUE")
        texts[node] = var if is_variable else f"ite({var}, {text(high)}, {text(low)})"
    return text(u)
