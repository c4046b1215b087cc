"""How many people move between the stages of disease in a year, before any die of other causes."""

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.model.arrays import (
    ADULT,
    AGES,
    AIDS,
    AT_BIRTH,
    AT_RISK,
    BIRTH_COURSE,
    COHORTS,
    COURSES,
    EARLY_MILK,
    LATE_MILK,
    MILK_COURSE,
    NOT,
    OFF_ART,
    OLD,
    ON_ART,
    PIVOTS,
)
from assa_xl.outputs.view import View

ADULT_MOVES = (
    *("New infections", "Stage 1 to 2", "Stage 2 to 3", "Reach AIDS", "Start ART", "Stop ART"),
    *("AIDS deaths, never treated", "AIDS deaths on ART", "AIDS deaths off ART"),
)
CHILD_MOVES = (ADULT_MOVES[0], *ADULT_MOVES[3:])


def _moves(view: View, c: int, people: Array) -> Array:
    """`people` are those of course c by `elapsed`. Leavers are the stock at the start, plus entrants, less the rest."""
    work, cohorts = view.work, slice(COHORTS)
    start = view.before["course"][c, :, cohorts]
    fall = start - (work["stayed"] + work["arrived"])[c, :, cohorts]
    entering, starting, reached = np.eye(1, COHORTS)[0], np.zeros(COHORTS), []
    for t, uptake in enumerate(work["art_uptake"][c, : AIDS + 1]):
        reached.append(entering)
        starting += entering * uptake
        entering = fall[t] + entering * (1 - uptake)
    stopping, dying = (work[name][c] @ [starting, start[ON_ART]] for name in ("art_stop", "art_death"))
    moves = np.array([*reached, starting, stopping, entering, dying, fall[OFF_ART] + stopping])
    return moves @ (work["per_survivor"][c, cohorts] * people)


def of_adults(view: View, s: int) -> Array:
    """The sexually infected of all ages, shared among the three ages at infection as their rates are."""
    cells = view.before["infected"][s].sum(0)
    cells[0] = (view.before["negative"][s, :AT_RISK, ADULT:OLD] * view.work["infection"][s]).sum(0)
    young, old = view.work["pivot_weight"]
    people = np.pad([young, 1 - young - old, old] @ cells.T, ((0, 0), (0, COHORTS - len(cells))))
    return np.maximum(sum(_moves(view, s * PIVOTS + k, people[k]) for k in range(PIVOTS)), 0)


def of_children(view: View) -> Array:
    """Those of all ages whom their mothers infected: at birth, and by breast milk."""
    before, people = view.before, np.zeros((COURSES, COHORTS))
    vertical = before["vertical"].sum((0, 2))
    people[BIRTH_COURSE:, 0] = view.work["newborn"].sum(0)[1:]
    people[BIRTH_COURSE:, 1:] = vertical[[AT_BIRTH, EARLY_MILK]]
    people[MILK_COURSE, :AGES] += vertical[LATE_MILK]
    people[MILK_COURSE, 0] += before["negative"][:, NOT, 0].sum() * before["late_milk"]
    moves = np.column_stack([_moves(view, c, people[c]) for c in (BIRTH_COURSE, MILK_COURSE)])
    return np.maximum(moves[[ADULT_MOVES.index(move) for move in CHILD_MOVES]], 0)
