"""Chooses the candidate to branch on: the one whose fate should move the bound most, either way.

Ruling a candidate out hurts as much as its share, and as the members want it. Taking it hurts as much as
its neighbours' shares leave it lacking, and as that lack is dear. The powers were fitted to the work of
about a hundred refutations, then rounded.
"""

import numpy as np

from dashboard.engine.kernels.bits import has, popcount
from dashboard.engine.kernels.compiled import tight
from dashboard.engine.solvers.decision.frame import (
    FULL,
    MEMBERS,
    UNIT,
    WORK,
    Frame,
    add_along_row,
    clear,
    unite_with_row,
    width,
)
from dashboard.engine.solvers.decision.lanes import above, choose, load, ones, plus, store, total, wide, zeros

_ALL_WISHES = 1 << 20


@tight
def choose_branch(frame: Frame) -> int:
    """Failing one that the relaxation partly takes, the cheapest neighbour of a member in need; or -1."""
    _gather_wishes(frame)
    best, highest = -1, -np.inf
    for word in range(width(frame.counts)):
        shared = frame.loaded[word] & above(load(frame.share, word), 0)
        choices = frame.live[word] & (frame.focus[word] | shared)
        frame.counts[WORK] += 4 + popcount(choices) // 2
        for v in ones(word, choices):
            score = float(min(frame.pull[v] - frame.share[v], 0))
            if frame.share[v] > 0 and has(frame.loaded, v):
                score = _stakes(frame, v)
            if score > highest:
                best, highest = v, score
    return best


@tight
def _gather_wishes(frame: Frame) -> None:
    """Put in `focus` the neighbours of the members in need, and in `numbers` how much those want each."""
    clear(frame.focus, frame.counts)
    for word in range(width(frame.counts)):
        store(frame.numbers, word, 0)
    prices = 1
    for i in range(frame.counts[MEMBERS]):
        prices += frame.price[frame.members[i]]
    for i in range(frame.counts[MEMBERS]):
        u = wide(frame.members[i])
        if frame.need[u] > 0:
            unite_with_row(frame.rows, u, frame.focus)
            add_along_row(frame.rows, u, frame.numbers, frame.price[u] * _ALL_WISHES // prices)


@tight
def _stakes(frame: Frame, v: int) -> float:
    rows, shares = frame.rows, zeros(frame.share)
    offered = sharing = 0
    for entry in range(rows.start[v], rows.end[v]):
        mask, theirs = rows.masks[entry] & frame.live[rows.words[entry]], load(frame.share, rows.words[entry])
        offered += popcount(mask)
        sharing += popcount(mask & above(theirs, 0))
        shares = choose(mask, plus(shares, theirs), shares)
    share, need = frame.share[v] / FULL, max(frame.need[v], 0)
    dearness = (frame.price[v] / UNIT + 0.03) / (offered + 1)
    strain = dearness * (max(need - sharing, 0) + 1) / (sharing + 1)
    if_taken = (need + 0.1) * (max(need - total(shares) / FULL, 0) + 0.25) * dearness * np.sqrt(strain)
    if_dropped = share * (frame.numbers[v] / _ALL_WISHES + 0.02)
    return (1.05 - share) * if_taken * if_dropped
