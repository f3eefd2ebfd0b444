"""Branch and bound on one frame, in slices."""

from dashboard.engine.kernels.arrays import Int32s
from dashboard.engine.kernels.compiled import kernel, tight
from dashboard.engine.solvers.decision import connection, rules
from dashboard.engine.solvers.decision.branching import choose_branch
from dashboard.engine.solvers.decision.frame import (
    DEPTH,
    FLOOR,
    HAS_FAILED,
    IS_OPEN,
    MEMBERS,
    NODES,
    WANTED,
    WORK,
    WORK_LIMIT,
    Frame,
    Goal,
    add_column,
    back_out,
    branch_on,
    count_live,
    load_row,
    take,
    width,
)
from dashboard.engine.solvers.decision.lanes import wide
from dashboard.engine.solvers.decision.narrowing import number_remainder, try_to_close
from dashboard.engine.solvers.decision.relaxation import relax

# What `explore` returns. NARROWED leaves the present node to a smaller frame; CRAMPED asks for more space.
PAUSED, REFUTED, FOUND, NARROWED, CRAMPED = range(5)

_NODE_WORK = 2_000_000  # 10 to 40 ms


@kernel
def take_query(frame: Frame, k: int, query: Int32s) -> None:
    for vertex in query:
        add_column(frame, k, wide(vertex))
    for v in range(len(query)):
        load_row(frame, k, v)
        take(frame, v)


@kernel
def explore(frame: Frame, goal: Goal, work: int) -> int:
    """Search on until `counts[WORK]` reaches `work`, or there is something to report."""
    counts = frame.counts
    while counts[WORK] < work:
        if counts[HAS_FAILED]:
            if counts[DEPTH] == counts[FLOOR]:
                return REFUTED
            back_out(frame)
        counts[NODES] += 1
        counts[WORK] += 100
        counts[WORK_LIMIT] = counts[WORK] + _NODE_WORK
        outcome = _visit(frame, goal)
        counts[HAS_FAILED] = outcome in (REFUTED, NARROWED)
        if outcome == NARROWED:
            number_remainder(frame)
        if outcome in (FOUND, NARROWED):
            return outcome
        if counts[WANTED]:
            return CRAMPED
    return PAUSED


@tight
def _visit(frame: Frame, goal: Goal) -> int:
    """Apply every rule once, and branch unless they did so much that another round is worth more."""
    counts = frame.counts
    if not rules.meet_needs(frame, goal):
        return REFUTED
    is_served = _is_served(frame)
    is_enough = is_served and goal.least <= counts[MEMBERS]
    if is_enough and (not goal.connected or connection.is_in_one_piece(frame)):
        return FOUND
    before = count_live(frame)
    gap = relax(frame, goal) if counts[MEMBERS] < goal.most else -1
    if gap < 0:
        return REFUTED
    rules.drop_costly(frame, goal, gap)
    gap = rules.drop_strangers(frame, goal, rules.drop_unsupported(frame, gap))
    if gap < 0 or (goal.connected and not connection.can_connect(frame, goal, gap)):
        return REFUTED
    if counts[IS_OPEN] and try_to_close(frame, goal, gap):
        return NARROWED
    has_taken = rules.take_indispensable(frame, gap)
    left = count_live(frame)
    if not counts[IS_OPEN]:
        if counts[MEMBERS] + left < goal.least:
            return REFUTED
        if width(counts) > 3 and 3 * ((counts[MEMBERS] + left + 63) >> 6) <= width(counts):
            return NARROWED
    if not has_taken and 3 * left >= 2 * before:
        v = connection.choose_extension(frame, goal) if is_served else choose_branch(frame)
        if v < 0:
            return REFUTED
        if not counts[WANTED] and load_row(frame, goal.k, v):
            branch_on(frame, v)
    return PAUSED


@tight
def _is_served(frame: Frame) -> bool:
    worst = 0
    for i in range(frame.counts[MEMBERS]):
        worst = max(worst, frame.need[frame.members[i]])
    return worst == 0
