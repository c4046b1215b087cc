"""The people of one year, laid out as the BEFORE, AFTER and STORE tables show them. Rows are ages 0-90."""

import numpy as np

from assa_xl.compiling.kernels import Array, Record
from assa_xl.model.arrays import ACTIVE, ADULT, ADULT_ELAPSED, AGES, AT_BIRTH, FERTILE, NOT, OLD, PRE_AIDS
from assa_xl.outputs.view import DURATIONS, View

_ELAPSED, _ENTRY = np.mgrid[1 : ADULT_ELAPSED + 1, :ACTIVE]
_CELL = np.minimum(ADULT + _ELAPSED + _ENTRY, AGES) * DURATIONS + np.minimum(_ELAPSED, DURATIONS) - 1


def stock(state: Record, s: int, groups: slice) -> Array:
    """Clear; infected by completed years of infection; infected by their mothers; all infected; everyone."""
    cells = state["infected"][s, groups, 1:].sum(0)
    by_duration = np.bincount(_CELL.ravel(), cells.ravel(), (AGES + 1) * DURATIONS).reshape(-1, DURATIONS)[:AGES]
    clear, vertical = state["negative"][s, groups].sum(0), state["vertical"][s, :, groups].sum((0, 1))
    infected = by_duration.sum(1) + vertical
    return np.column_stack([clear, by_duration, vertical, infected, clear + infected])


def flows(view: View, s: int, groups: slice) -> Array:
    """Exposed to risk; new infections; non-AIDS deaths in all, of the clear and of the infected; AIDS deaths.

    Those who die before the mid-year at which they would have been infected count as deaths of the clear.
    """
    work, dying_first = view.work, view.record["mortality"][s, 1:] / 2
    at_risk, caught = np.zeros(AGES), np.zeros(AGES)
    negative = view.before["negative"][s, :NOT, ADULT:OLD][groups]
    at_risk[ADULT:OLD], caught[ADULT:OLD] = negative.sum(0), (negative * work["infection"][s, groups]).sum(0)
    clear, infected = work["other_deaths"][:, s, groups].sum(1)
    spared = caught * dying_first
    deaths = [clear + infected, clear + spared, infected - spared, work["aids_deaths"][s, groups].sum(0)]
    return np.column_stack([at_risk * (1 - dying_first), caught - spared, *deaths])


def debuts(view: View, s: int, groups: slice) -> Array:
    """Net moves into the groups on sexual debut, by age at the end of the year. They all come out of NOT."""
    work = view.work
    deaths = work["other_deaths"][:, s, NOT].sum(0) + work["aids_deaths"][s, NOT]
    waiting = np.append(0, (stock(view.before, s, slice(NOT, None))[:, -1] - deaths)[:-1])
    joining = waiting * work["debut"][s]
    return np.vstack([joining, -joining.sum(0)])[groups].sum(0)[:, None]


def stages(view: View, s: int, groups: slice) -> Array:
    return view.work["staged"][s, groups].sum(0).T


def births(view: View, groups: slice) -> Array:
    table = np.zeros((AGES, 2))
    table[ADULT : ADULT + FERTILE] = view.work["births"][:, groups].sum(1).T
    return table


def migrants(view: View, s: int, groups: slice) -> Array:
    return view.work["group_migrants"][s, groups].sum(0)[:, None]


def children(state: Record) -> Array:
    """Ages 0-13. For each sex: clear, born HIV+, infected by breast milk."""
    vertical = state["vertical"][:, :, NOT, :ADULT]
    kinds = [state["negative"][:, NOT, :ADULT], vertical[:, AT_BIRTH], vertical[:, AT_BIRTH + 1 :].sum(1)]
    return np.stack(kinds, axis=1).reshape(6, ADULT).T


def young_before(view: View) -> Array:
    people = np.vstack([view.work["newborn"].ravel(), children(view.before)])
    deaths = np.stack([view.record["aids_deaths"], view.record["other_deaths"]], axis=1)
    return np.hstack([people, deaths.reshape(4, -1).T[: ADULT + 1]])


def young_after(view: View) -> Array:
    return np.hstack([children(view.after), view.record["net_migrants"][:, :ADULT].T])


def young_stages(view: View) -> Array:
    return view.record["stage"][:, PRE_AIDS:, :ADULT].reshape(-1, ADULT).T
