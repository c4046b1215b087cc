"""The tree that a formula is parsed into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from assa_xl.cells import Value
from assa_xl.excel.calc.values import Result


@dataclass(slots=True)
class Constant:
    """None stands for an argument that is left empty."""

    value: Value


@dataclass(slots=True)
class ArrayConstant:
    rows: list[list[Value]]


@dataclass(slots=True)
class Range:
    """`sheets` is the text before `!`, unquoted; `Jan:Mar` spans sheets. `anchored` is the `$` of each edge."""

    sheets: str | None
    edges: tuple[int, int, int, int]
    anchored: tuple[bool, bool, bool, bool]

    @property
    def fixed(self) -> bool:
        return all(self.anchored)


@dataclass(slots=True)
class Name:
    """A defined name, or part of a table: `Costs[Year]`."""

    sheet: str | None
    name: str


@dataclass(slots=True)
class Local:
    """A name that LET or LAMBDA gives, in upper case. A file marks an `optional` parameter where it is declared."""

    name: str
    optional: bool = False


@dataclass(slots=True)
class Link:
    """A range or name in another file."""

    text: str


@dataclass(slots=True)
class Call:
    function: str
    arguments: list["Node"]


@dataclass(slots=True)
class Chain:
    """Operators of equal rank, applied from the left. It is flat, so a long sum is not a deep tree."""

    operators: list[str]
    operands: list["Node"]


@dataclass(slots=True)
class Unary:
    """`-`, `+`, `%`, `@`, or `(` for brackets."""

    operator: str
    operand: "Node"


@dataclass(slots=True)
class Given:
    """A result that is known already. No formula's text gives one: it lets a macro call a function."""

    result: Result


Node: TypeAlias = Constant | ArrayConstant | Range | Name | Local | Link | Call | Chain | Unary | Given


class Formula(NamedTuple):
    root: Node
    is_array: bool


def children(node: Node) -> list[Node]:
    if isinstance(node, Call):
        return node.arguments
    if isinstance(node, Chain):
        return node.operands
    return [node.operand] if isinstance(node, Unary) else []


def walk(root: Node) -> Iterator[Node]:
    stack = [root]
    while stack:
        yield (node := stack.pop())
        stack.extend(reversed(children(node)))
