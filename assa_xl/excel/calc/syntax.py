"""From the text of a formula to a tree.

One parser serves both the search for dependencies and the calculation, so the two cannot disagree
about what a formula reads.
"""

import math
import re
from typing import TypeAlias

from assa_xl.cells import LAST_COLUMN, LAST_ROW, CellError, Value, column_number
from assa_xl.excel.calc.limits import FORMULA_LENGTH, NESTING, Unsupported
from assa_xl.excel.calc.nodes import (
    ArrayConstant,
    Call,
    Chain,
    Constant,
    Formula,
    Link,
    Local,
    Name,
    Node,
    Range,
    Unary,
)
from assa_xl.excel.calc.nodes import Given as Given
from assa_xl.excel.calc.nodes import children as children
from assa_xl.excel.calc.nodes import walk as walk

APPLY = "LAMBDA()"  # the function of a call whose first argument is the LAMBDA to call
REFERENCE_OPERATORS = (":", " ", ",")
_RANKS = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_PERCENT, _SIGN = 6, 7
_RANKS |= {"%": _PERCENT, " ": 8, ":": 9}

_LETTER = r"[A-Za-z0-9_.\\?\xa1-\U0010ffff]"
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_ERROR = r"\#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A|SPILL!|CALC!)"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"
TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
      (?P<symbol><>|<=|>=|[-+*/^&=<>%(),;:{{}}@]|(?<=[\w)])\#)
    | (?:(?P<sheets>'(?:[^']|'')+'|\#REF|\[[^\]\[]+\]{_LETTER}*(?::{_LETTER}+)?
                   |(?!{_COLUMN}{_ROW}:){_LETTER}+(?::{_LETTER}+)?)!)?
      (?: (?P<range>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})
          (?!{_LETTER}|[(!\[])
        | (?P<error>{_ERROR})
        | (?P<word>(?![0-9.]){_LETTER}+(?:{_BRACKETS})?|{_BRACKETS})(?P<call>\()? )
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?)
    | "(?P<text>(?:[^"]|"")*)"
    | (?P<other>\S))""",
    re.VERBOSE,
)
_CORNER = re.compile(r"(?=[$\w])(\$?[A-Za-z]+|)(\$?[0-9]+|)")
_FUNCTION_PREFIX = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")

Token: TypeAlias = Node | str


def parse_cell(text: str) -> Formula:
    """Braces around the whole mark an array formula, unless they belong to constants: `{1,2}*{3,4}`."""
    if text.startswith("{") and text.endswith("}"):
        try:
            return Formula(parse(text[1:-1]), is_array=True)
        except Unsupported:
            if not re.match(r'\{\s*(?:[-+0-9."#]|TRUE|FALSE)', text):
                raise
    return Formula(parse(text), is_array=False)


def parse(text: str, union: bool = False) -> Node:
    """With `union`, commas may join ranges without brackets, as they do in the target of a name."""
    text = text.strip().removeprefix("=")
    if len(text) > FORMULA_LENGTH:
        raise Unsupported(f"is longer than {FORMULA_LENGTH:,} characters")
    parser = _Parser(text)
    root = parser.union(0) if union else parser.expression(0, 0)
    parser.expect("")
    return root


def _tokens(text: str) -> list[Token]:
    tokens: list[Token] = []
    after_reference = False
    for match in TOKEN.finditer(text):
        token = match["symbol"] or operand_of(match)
        is_reference = isinstance(token, (Range, Name, Link))
        if after_reference and match["space"] and (is_reference or token == "(" or match["call"]):
            tokens.append(" ")
        tokens.append(token)
        after_reference = is_reference or token in (")", "#")
    return tokens


def operand_of(match: re.Match[str]) -> Node:
    _, _, sheets, address, error, word, call, number, text, other = match.groups()
    if other == "#":
        raise Unsupported("holds an unknown error value")
    if other or (number and math.isinf(float(number))):
        raise Unsupported(f"cannot be understood at {other or number}")
    if number:
        return Constant(float(number))
    if text is not None:
        return Constant(text.replace('""', '"'))
    if error or sheets == "#REF":
        return Constant(CellError(error or "#REF!"))
    if call:
        return Call(f"{sheets}!{word}" if sheets else _FUNCTION_PREFIX.sub("", word.upper()), [])
    if sheets:
        sheets = sheets[1:-1].replace("''", "'") if sheets[0] == "'" else sheets
        if sheets != "[0]" and any(mark in sheets for mark in "[\\/"):
            return Link(match[0].strip())
    if address:
        return _range(sheets, address)
    if not sheets and word.upper() in ("TRUE", "FALSE"):
        return Constant(word.upper() == "TRUE")
    return Name(sheets, word)


def _range(sheets: str | None, address: str) -> Range | Name:
    (first_letters, first_digits), *others = _CORNER.findall(address)
    last_letters, last_digits = others[0] if others else (first_letters, first_digits)
    rows = first_digits or "$1", last_digits or f"${LAST_ROW}"
    columns = first_letters or "$A", last_letters or "$XFD"
    (top, at_top), (bottom, at_bottom) = sorted([(int(one.lstrip("$")), one[0] == "$") for one in rows])
    (left, at_left), (right, at_right) = sorted([(column_number(one.lstrip("$")), one[0] == "$") for one in columns])
    if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        return Name(sheets, address)
    return Range(sheets, (top, left, bottom, right), (at_top, at_left, at_bottom, at_right))


def _local(name: str) -> str:
    return name.upper().removeprefix("_XLPM.").removeprefix("_XLOP.")


class _Parser:
    def __init__(self, text: str) -> None:
        self._ahead: list[Token] = ["", *reversed(_tokens(text))]
        self._locals: list[str] = []

    def expect(self, symbol: str) -> None:
        if not self._accept(symbol):
            raise self._confused()

    def union(self, depth: int) -> Node:
        parts = [self.expression(0, depth)]
        while self._accept(","):
            parts.append(self.expression(0, depth))
        return parts[0] if len(parts) == 1 else Chain([","] * (len(parts) - 1), parts)

    def expression(self, above: int, depth: int) -> Node:
        """Everything up to the first operator that does not rank higher than `above`."""
        if depth > NESTING:
            raise Unsupported(f"is nested more than {NESTING} levels deep")
        node, chain_rank = self._primary(depth), 0
        if self._accept("#"):
            node = Call("ANCHORARRAY", [node])
        while isinstance(symbol := self._ahead[-1], str) and (rank := _RANKS.get(symbol, 0)) > above:
            self._ahead.pop()
            if rank == _PERCENT:
                node, depth = Unary("%", node), depth + 1
                if depth > NESTING:
                    raise self._confused()
            elif rank == chain_rank and isinstance(node, Chain):
                node.operators.append(symbol)
                node.operands.append(self.expression(rank, depth))
            else:
                node = Chain([symbol], [node, self.expression(rank, depth)])
            chain_rank = rank
        return node

    def _primary(self, depth: int) -> Node:
        token = self._ahead[-1]
        if isinstance(token, str) and token not in ("-", "+", "@", "(", "{"):
            raise self._confused()
        self._ahead.pop()
        if isinstance(token, Call):
            if (name := _local(token.function)) in self._locals:
                token = Call(APPLY, [Local(name)])
            return self._call(token, depth + 1)
        if isinstance(token, Name) and not token.sheet and _local(token.name) in self._locals:
            return Local(_local(token.name))
        if not isinstance(token, str):
            return token
        if token == "{":
            return self._array()
        if token != "(":
            return Unary(token, self.expression(_SIGN, depth + 1))
        inner = self.union(depth + 1)
        self.expect(")")
        return Unary("(", inner)

    def _call(self, call: Call, depth: int) -> Node:
        given, outer = len(call.arguments), len(self._locals)
        while not self._accept(")"):
            if len(call.arguments) > given:
                self.expect(",")
            empty = self._ahead[-1] in (",", ")")
            call.arguments.append(Constant(None) if empty else self.expression(0, depth))
            if call.function in ("LET", "LAMBDA") and self._ahead[-1] == ",":
                self._declare(call)
        del self._locals[outer:]
        if call.function in ("LAMBDA", APPLY, "LET") and depth < NESTING and self._accept("("):
            return self._call(Call(APPLY, [call]), depth + 1)
        if call.function == "SINGLE" and len(call.arguments) == 1:
            return Unary("@", call.arguments[0])
        return call

    def _declare(self, call: Call) -> None:
        """A name of LET's is known only after its value, which may use an outer name that is spelt the same."""
        if call.function == "LET" and len(call.arguments) % 2:
            return
        place = -2 if call.function == "LET" else -1
        name = call.arguments[place]
        if not isinstance(name, Name | Local):
            raise Unsupported(f"gives {call.function} something that is not a name where it takes one")
        self._locals.append(_local(name.name))
        call.arguments[place] = Local(self._locals[-1], name.name.startswith("_xlop."))

    def _array(self) -> Node:
        rows = [[self._element()]]
        while not self._accept("}"):
            if self._accept(";"):
                rows.append([])
            else:
                self.expect(",")
            rows[-1].append(self._element())
        if len(set(map(len, rows))) > 1:
            raise Unsupported("holds an array whose rows differ in length")
        return ArrayConstant(rows)

    def _element(self) -> Value:
        negative = self._accept("-")
        token = self._ahead[-1]
        if not isinstance(token, Constant) or (negative and not isinstance(token.value, float)):
            raise self._confused()
        self._ahead.pop()
        return -token.value if negative and isinstance(token.value, float) else token.value

    def _accept(self, symbol: str) -> bool:
        found = self._ahead[-1] == symbol
        if found:
            self._ahead.pop()
        return found

    def _confused(self) -> Unsupported:
        token = self._ahead[-1]
        if not isinstance(token, str):
            return Unsupported("cannot be understood: an operator is missing")
        return Unsupported(f"cannot be understood at {token or 'its end'}")
