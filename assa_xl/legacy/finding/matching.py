"""Which cells of an original could be an input's, and where in our table each would go."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from assa_xl.legacy.finding.hints import Hint
from assa_xl.legacy.reading import labels
from assa_xl.legacy.reading.grid import Context, Datum, Label, Tick, plain
from assa_xl.sheets.tables import SWITCH, Axis, Input, Observed

_BROAD = 1000  # the breadth of a value that has no label on an axis


class Match(NamedTuple):
    """`key` is a row and column of our table, but on an axis of years it is the year."""

    key: tuple[int, int]
    datum: Datum
    breadth: int  # how many ages, sexes and so on its labels cover; the narrowest wins
    transposed: bool


@cache
def _texts(context: Context) -> tuple[str, str, str]:
    """Its own labels; those with the headings and the sheet's name; and all with the corner. A line for each."""
    near = "\n".join(filter(None, (context.side, context.top, context.stacked)))
    headed = "\n".join([near, *context.outer_side, *context.headings, plain(context.sheet)])
    return near, headed, "\n".join([headed, *context.corners])


@cache
def _terms(pattern: str) -> list[tuple[bool, str, re.Pattern[str]]]:
    parts = (re.fullmatch(r"(!?)([@~]?)(.+)", term) for term in pattern.split())
    return [(bool(part[1]), part[2], re.compile(part[3], re.MULTILINE)) for part in parts if part]


def _nearest(context: Context, wanted: re.Pattern[str], rivals: list[re.Pattern[str]]) -> bool:
    """Whether the nearest text that names it or a rival names it alone."""
    for text in (context.top, context.side, *labels.surroundings(context)):
        named, other = bool(wanted.search(text)), any(rival.search(text) for rival in rivals)
        if named != other:
            return named
    return False


def fits(pattern: str, context: Context) -> bool:
    near, headed, everything = _texts(context)
    terms = _terms(pattern)
    rivals = [expression for negated, scope, expression in terms if negated and scope == "~"]
    for negated, scope, expression in terms:
        if scope == "~":
            if not negated and not _nearest(context, expression, rivals):
                return False
        elif bool(expression.search(near if scope else headed if negated else everything)) == negated:
            return False
    return True


def words_around(context: Context) -> str:
    return _texts(context)[2]


def says(pattern: str, context: Context) -> bool:
    return bool(re.search(pattern, _texts(context)[1], re.MULTILINE))


@cache
def axis_kind(axis: Axis) -> str:
    first = axis.labels[0]
    if axis.title == "Year":
        return "year"
    if len(axis.labels) == 1:
        return "none"
    if axis.title == "Year of roll-out":
        return "count"
    return "word" if labels.is_word(first) else "age" if isinstance(first, int) else "band"


def is_matrix(table: Input) -> bool:
    return axis_kind(table.rows) == "word" and table.rows.labels == table.columns.labels


@cache
def _by_age(label: Label, axis: Axis, exact: bool, single: bool) -> tuple[tuple[int, ...], int]:
    """A band takes the value that covers its middle, and an observation only that of the same band."""
    span = labels.ages(label)
    if span is None:
        return (), 0
    if exact and span == (0, 19):  # a survey's youngest mothers
        span = (15, 19)
    low, high = span
    if axis_kind(axis) == "age":
        return tuple(k for k, age in enumerate(axis.labels) if low <= int(age) <= high), high - low
    if low == high and not single:
        return (), 0
    found = []
    for k, own in enumerate(axis.labels):
        if (ours := labels.ages(str(own))) is not None:
            middle = ours[0] + 4 if ours[1] == labels.OPEN else (ours[0] + ours[1] + 1) // 2
            if ours == span if exact else low <= middle <= high:
                found.append(k)
    return tuple(found), high - low


def _on_axis(table: Input, hint: Hint, axis: Axis, datum: Datum) -> tuple[tuple[int, ...], int, str]:
    """The places on the axis, their breadth, and whether the `side` or `top` label gave them."""
    kind = axis_kind(axis)
    if kind == "none":
        return (0,), 0, ""
    observed = isinstance(table, Observed)
    for where, label in (("side", datum.side), ("top", datum.top)):
        if kind in ("year", "count"):
            if (number := (labels.year if kind == "year" else labels.count)(label)) is not None:
                return (number,), 0, where
        elif kind != "word":
            found, breadth = _by_age(label, axis, observed, bool(hint.edge))
            if found:
                return found, breadth, where
    if kind == "word":
        return _by_word(axis, datum.side, datum.top, datum.context, hint.shared)
    if kind == "band" and not any(labels.ages(label) for label in (datum.side, datum.top) if isinstance(label, str)):
        if axis.labels[0] == "all":
            return (0,), 0, ""
        if hint.shared:
            for text in labels.surroundings(datum.context):
                found, breadth = _by_age(text, axis, False, False)
                if found:
                    return found, breadth, ""
            return tuple(range(len(axis.labels))), _BROAD, ""
    return (), 0, ""


@cache
def _by_word(axis: Axis, side: Label, top: Label, context: Context, shared: bool) -> tuple[tuple[int, ...], int, str]:
    known = tuple(map(str, axis.labels))
    everyone = tuple(range(len(known)))
    outer = [*labels.surroundings(context)]
    own = [("side", side), ("top", top)]
    if known[0] == "Male":
        own.reverse()
    elif "ART men" in known:  # Men, Women and Children under a heading of ART
        own += [(where, f"{label} {text}") for where, label in own if _is_who(label) for text in outer[:1]]
    free = known[0] in ("Male", "At birth", "Adults", "Sex workers")  # these may be said once, over a whole table
    for where, label in (*own, *(("", text) for text in outer if free)):
        if (found := labels.meanings(label, known)) and found != everyone:
            return found, len(found), where
    if known[0] == "Adults":
        return (0,), _BROAD, ""
    return (everyone, _BROAD, "") if shared and free else ((), 0, "")


def _is_who(label: Label) -> bool:
    return isinstance(label, str) and bool(labels.sex_in(label) or re.search(labels.CHILD, label))


def _in_matrix(table: Input, hint: Hint, datum: Datum) -> Iterator[Match]:
    known = tuple(map(str, table.rows.labels))
    down, across = labels.meanings(datum.side, known), labels.meanings(datum.top, known)
    if len(down) == len(across) == 1:
        turned = labels.own_rows(datum, hint.sex) is False
        yield Match((across[0], down[0]) if turned else (down[0], across[0]), datum, 0, turned)


def named_places(axis: Axis, label: Label) -> tuple[int, ...]:
    """Those of an axis of words that a label stands for."""
    return labels.meanings(label, tuple(map(str, axis.labels))) if axis_kind(axis) == "word" else ()


def is_switch(datum: Datum) -> bool:
    return isinstance(datum.value, bool) or (isinstance(datum.value, str) and datum.value.strip().isalpha())


def matches(table: Input, hint: Hint, datum: Datum) -> Iterator[Match]:
    if table.unit is SWITCH:
        if not is_switch(datum) and (
            datum.value not in (0, 1) or not says(r"yes|\b1 ?=|include|switch", datum.context)
        ):
            return
    elif is_switch(datum) and str(datum.value).strip().lower() in ("yes", "no", "y", "n", "true", "false"):
        return
    if isinstance(datum.value, float) and datum.value < hint.least:
        return
    if is_matrix(table):
        yield from _in_matrix(table, hint, datum)
        return
    unsexed = 0
    if hint.sex and (sex := labels.sex_of(datum.context)) != hint.sex:
        if sex or not hint.shared:
            return
        unsexed = _BROAD
    rows, down, row_label = _on_axis(table, hint, table.rows, datum)
    if not rows:
        return
    columns, across, column_label = _on_axis(table, hint, table.columns, datum)
    used = (row_label, column_label)
    for where, label in (("side", datum.side), ("top", datum.top)):
        if isinstance(label, Tick) and where not in used and (where == "side" or row_label or column_label):
            return
    if not any(used) and not hint.shared and max(table.shape) > 2:
        return
    for axis, where in ((table.rows, row_label), (table.columns, column_label)):
        other = datum.top if where == "side" else datum.side
        if where and axis.labels[0] == "PRO" and other in ("pro", "std", "rsk") and 1 in table.shape:
            return  # a cell of a matrix
    turned = row_label == "top" or column_label == "side"
    breadth = down + across + unsexed + (datum.detached and table.shape == (1, 1))
    for key in product(rows, columns):
        yield Match(key, datum, breadth, turned)
