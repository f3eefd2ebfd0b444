"""The Lagrangian bound on how many more vertices are needed.

Give each candidate v a share x(v) between 0 and 1, and each member the share 1. Every vertex asks
that the shares of its candidate neighbours sum to need(v) * x(v). With a price on each such demand, a
candidate's cost is 1, plus its own need at its own price, less the prices of its neighbours. Then

    vertices to add >= (the members' needs at their prices) + (the costs of the vertices added),

whatever the prices. A candidate's demand is sharpened by granting it its favourites, the neighbours with a
far larger share than its own: it asks that many fewer of the others. Otherwise one whole hub could serve
as all the neighbours of a candidate with a small share.

The prices are improved one at a time, by Newton steps on a proximal smoothing of the dual, in which
x(v) = clip(pull(v)) and pull(v) = previous share - cost. All numbers are integers, with UNIT for a cost of 1
and FULL for a share of 1, so the bound is exact however rough the prices are.
"""

import numpy as np

from dashboard.engine.kernels.bits import ZERO, add, has, popcount
from dashboard.engine.kernels.compiled import tight
from dashboard.engine.solvers.decision.frame import (
    ENTRIES,
    FULL,
    MASS,
    MEMBERS,
    UNIT,
    WORK,
    Frame,
    Goal,
    graph_degree,
    is_overworked,
    load_row,
    width,
)
from dashboard.engine.solvers.decision.lanes import (
    above,
    at_least,
    at_most,
    choose,
    load,
    minus,
    ones,
    plus,
    store,
    total,
    wide,
    zeros,
)

_LEAST_SWEEPS, _MOST_SWEEPS = 4, 10
_HOPE = 3.5  # sweeps go on while the gap is within this many times what the last two gained
_MARGIN = UNIT // 8  # a pull this near to the range 0..1 counts as one that a step would move
_FAVOUR = FULL // 4  # by how much a favourite's share, as the node began, exceeds the candidate's
_LONGEST_STEP = UNIT // 2  # further than this, the count of what would move says little
_AMPLE = FULL // 3  # an unpriced candidate with this much supply to spare is left alone until the next node
_ENTRY_LIMIT = 2_000_000  # past this, no row is loaded for the sake of the bound
_MASS_LIMIT = 1 << 29  # on the sum of price * need, which keeps every pull within 32 bits


@tight
def relax(frame: Frame, goal: Goal) -> int:
    """The gap: the room that the bound leaves. Negative if there is no answer."""
    room = (goal.most - frame.counts[MEMBERS]) * UNIT
    _reapply_prices(frame)
    bound = last = 0
    for sweeps in range(1, _MOST_SWEEPS + 1):
        _sweep(frame, goal.k)
        earlier, last, bound = last, bound, _recentre(frame)
        has_settled = sweeps >= _LEAST_SWEEPS and 0 <= _HOPE * (bound - earlier) < room - bound
        if bound > room or has_settled or is_overworked(frame.counts):
            break
    return room - bound


@tight
def _reapply_prices(frame: Frame) -> None:
    """Start from the prices of the node before, although needs and candidates have changed."""
    frame.counts[MASS] = 0
    for word in range(width(frame.counts)):
        frame.seen[word] = ZERO
        store(frame.pull, word, minus(load(frame.share, word), UNIT))
        store(frame.anchor, word, choose(~frame.member[word], load(frame.share, word), FULL))
    for word in range(width(frame.counts)):
        for v in ones(word, (frame.live[word] | frame.member[word]) & above(load(frame.price, word), 0)):
            price, frame.price[v] = wide(frame.price[v]), 0
            if not is_overworked(frame.counts):
                _raise_price(frame, v, _survey(frame, v)[0], price)


@tight
def _others(frame: Frame, v: int, entry: int) -> np.uint64:
    """The candidates in an entry of v's row, without its favourites. A member has no favourites."""
    word = frame.rows.words[entry]
    favourites = above(load(frame.anchor, word), frame.anchor[v] + _FAVOUR)
    return frame.rows.masks[entry] & frame.live[word] & ~favourites


@tight
def _survey(frame: Frame, v: int) -> tuple[int, int, int]:
    """What v asks of its other neighbours, their summed shares, and how many a change of price would move."""
    rows, shares = frame.rows, zeros(frame.pull)
    demand, movable = wide(frame.need[v]), 0
    for entry in range(rows.start[v], rows.end[v]):
        mask, pulls = _others(frame, v, entry), load(frame.pull, rows.words[entry])
        demand -= popcount((rows.masks[entry] & frame.live[rows.words[entry]]) ^ mask)
        shares = choose(mask, plus(shares, at_most(at_least(pulls, 0), FULL)), shares)
        movable += popcount(mask & above(pulls, -_MARGIN) & ~above(pulls, FULL + _MARGIN))
    frame.counts[WORK] += 4 + rows.end[v] - rows.start[v]
    return demand, total(shares), max(movable, 1)


@tight
def _raise_price(frame: Frame, v: int, demand: int, amount: int) -> None:
    rows, weight = frame.rows, amount * demand
    if demand <= 0 or amount == 0 or frame.counts[MASS] + weight > _MASS_LIMIT:
        return
    frame.counts[MASS] += weight
    frame.price[v] += amount
    frame.pull[v] -= weight
    for entry in range(rows.start[v], rows.end[v]):
        pulls = load(frame.pull, rows.words[entry])
        store(frame.pull, rows.words[entry], choose(_others(frame, v, entry), plus(pulls, amount), pulls))
    frame.counts[WORK] += rows.end[v] - rows.start[v]


@tight
def _sweep(frame: Frame, k: int) -> None:
    """Adjust each price that is in play: those of members in need, and of candidates with a share."""
    for word in range(width(frame.counts)):
        in_play = above(load(frame.price, word), 0) | (above(load(frame.pull, word), 0) & ~frame.seen[word])
        in_need = above(load(frame.need, word), 0)
        for v in ones(word, in_need & (frame.member[word] | (frame.live[word] & in_play))):
            if is_overworked(frame.counts):
                return
            if not has(frame.loaded, v) and not (_is_worth_loading(frame, v) and load_row(frame, k, v)):
                continue
            demand, supply, movable = _survey(frame, v)
            if frame.price[v] == 0 and supply - demand * min(frame.pull[v], FULL) > _AMPLE:
                add(frame.seen, v)
            if has(frame.member, v):
                step = int((demand * FULL - supply) / movable)
            else:
                step = _candidate_step(wide(frame.pull[v]), max(demand, 1), supply, movable)
            _raise_price(frame, v, demand, max(min(step, _LONGEST_STEP), -_LONGEST_STEP, -frame.price[v]))


@tight
def _is_worth_loading(frame: Frame, v: int) -> bool:
    """A hub's row slows every later node, and its need is seldom what binds: it waits for a hard search."""
    degree = graph_degree(frame.source, wide(frame.vertex[v]))
    is_affordable = degree < 300 + frame.counts[WORK] // 1000 and frame.counts[ENTRIES] < _ENTRY_LIMIT
    return is_affordable and frame.pull[v] > UNIT // 50


@tight
def _candidate_step(pull: int, need: int, supply: int, movable: int) -> int:
    """A candidate's price also lowers its own share, `need` times as fast, but only within 0..1."""
    lack = need * min(max(pull, 0), FULL) - supply
    step = lack / movable
    free = max(pull - FULL, 0) / need if lack > 0 else min(pull, 0) / need
    if abs(step) <= abs(free) or (lack <= 0 and pull >= FULL):
        return int(step)
    return int(free + (lack - free * movable) / (movable + need * need))


@tight
def _recentre(frame: Frame) -> int:
    """Move the shares to where they are pulled. Returns the bound."""
    bound = 0
    for word in range(width(frame.counts)):
        pulls = load(frame.pull, word)
        profit = minus(pulls, load(frame.share, word))
        share = choose(frame.live[word], at_most(at_least(pulls, 0), FULL), 0)
        for v in ones(word, frame.live[word] & above(profit, 0)):
            bound -= frame.pull[v] - frame.share[v]
        store(frame.share, word, share)
        store(frame.pull, word, plus(profit, share))
    for i in range(frame.counts[MEMBERS]):
        bound += frame.price[frame.members[i]] * frame.need[frame.members[i]]
    frame.counts[WORK] += 4 * width(frame.counts) + frame.counts[MEMBERS]
    return bound
