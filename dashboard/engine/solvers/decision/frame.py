"""A frame: part of the graph as bit rows, and the state of a depth-first search on it.

A frame numbers its vertices from 0; these are its columns. A row lists only the words that hold a
neighbour, so memory follows the edges. An open frame starts with the query alone and loads a row when
the search first needs it, which gives the row's vertices their columns. Every vertex still without a
column is a candidate too. A closed frame has a column and a row for all the candidates that are left.
"""

from typing import NamedTuple

import numpy as np

from dashboard.engine.kernels.arrays import Bits, ConstInt32s, ConstInt64s, Int32s, Int64s
from dashboard.engine.kernels.bits import ONE, ZERO, add, discard, has, popcount
from dashboard.engine.kernels.compiled import tight
from dashboard.engine.solvers.decision.lanes import above, choose, load, ones, plus, store, wide

UNIT = 1 << 13  # one vertex, in the fixed-point numbers of the relaxation
FULL = UNIT * 2  # the share of a whole vertex; the larger it is, the less a cost moves a share
FAR = 1 << 30

# Positions in `Frame.counts`.
COLUMNS, ENTRIES, MEMBERS, TRAIL, DEPTH = range(5)  # sizes in use
FLOOR = 5  # the depth above which the untried branches have been given away
IS_OPEN, HAS_FAILED = 6, 7
MASS = 8  # the sum of price * need
WORK, WORK_LIMIT = 9, 10  # done so far, and at which the present node must stop
WORK_AT_CLOSING = 11  # done at the last costly attempt to close the frame
WANTED = 12  # space that was lacking
LEFT_COLUMNS, LEFT_ENTRIES = 13, 14  # the space for a frame of the members and candidates
SAVED = 15  # the size in use of `Frame.saved`
NODES = 16
COUNTS = 17


class Goal(NamedTuple):
    """Is there a set of `least` to `most` vertices that holds the query and has minimum degree `k`?"""

    k: int
    least: int
    most: int
    connected: bool


class Source(NamedTuple):
    """Where an open frame loads its rows from."""

    indptr: ConstInt64s
    indices: ConstInt32s
    core: ConstInt32s
    column: Int32s  # of each vertex, plus one; 0 if it has none
    touched: Int32s  # working space


class Rows(NamedTuple):
    """Row v is the entries `start[v]:end[v]`; entry e holds the neighbours `masks[e]` of word `words[e]`."""

    start: Int32s
    end: Int32s
    words: Int32s
    masks: Bits


class Frame(NamedTuple):
    source: Source
    rows: Rows
    counts: Int64s
    # Sets of columns. `live` holds the candidates.
    live: Bits
    member: Bits
    loaded: Bits
    # For each column.
    vertex: Int32s
    need: Int32s  # k less its neighbours among the members
    price: Int32s  # the next four belong to the relaxation
    share: Int32s
    pull: Int32s
    anchor: Int32s
    # Stacks.
    members: Int32s
    trail_words: Int32s  # what has left `live`
    trail_masks: Bits
    branches: Int32s  # for each depth: the column taken, and the sizes of the other stacks before
    saved: Int32s  # for each depth that fits: column, price and share, wherever those were not zero
    # Working space.
    numbers: Int32s
    residue: Int32s
    draft: Bits  # all zero between uses
    focus: Bits
    seen: Bits
    pending: Bits
    levels: Bits


@tight
def width(counts: Int64s) -> int:
    return (counts[COLUMNS] + 63) >> 6


@tight
def is_overworked(counts: Int64s) -> bool:
    """Whether a rule should stop short, which is always safe, so that the clock gets its turn."""
    return counts[WORK] > counts[WORK_LIMIT]


@tight
def count_in_row(rows: Rows, v: int, among: Bits) -> int:
    found = 0
    for entry in range(rows.start[v], rows.end[v]):
        found += popcount(rows.masks[entry] & among[rows.words[entry]])
    return found


@tight
def add_along_row(rows: Rows, v: int, values: Int32s, amount: int) -> None:
    for entry in range(rows.start[v], rows.end[v]):
        before = load(values, rows.words[entry])
        store(values, rows.words[entry], choose(rows.masks[entry], plus(before, amount), before))


@tight
def unite_with_row(rows: Rows, v: int, into: Bits) -> None:
    for entry in range(rows.start[v], rows.end[v]):
        into[rows.words[entry]] |= rows.masks[entry]


@tight
def clear(bits: Bits, counts: Int64s) -> None:
    for word in range(width(counts)):
        bits[word] = ZERO


@tight
def graph_degree(source: Source, vertex: int) -> int:
    return source.indptr[vertex + 1] - source.indptr[vertex]


@tight
def add_column(frame: Frame, k: int, vertex: int) -> int:
    """Give a column to a vertex that no loaded row holds, and so no member is adjacent to."""
    v = frame.counts[COLUMNS]
    frame.counts[COLUMNS] += 1
    frame.source.column[vertex] = v + 1
    frame.vertex[v], frame.need[v] = vertex, k
    frame.price[v], frame.share[v], frame.pull[v], frame.anchor[v] = 0, 0, -UNIT, 0
    frame.numbers[v], frame.residue[v] = FAR, UNIT
    add(frame.live, v)
    return v


@tight
def draft_neighbour(rows: Rows, draft: Bits, end: int, u: int) -> int:
    """Put `u` in the row being drafted, whose entries stop at `end`. Returns their new end."""
    rows.words[end] = u >> 6
    end += draft[u >> 6] == ZERO
    add(draft, u)
    return end


@tight
def finish_row(frame: Frame, v: int, end: int) -> None:
    rows = frame.rows
    rows.start[v], rows.end[v] = frame.counts[ENTRIES], end
    for entry in range(rows.start[v], end):
        rows.masks[entry] = frame.draft[rows.words[entry]]
        frame.draft[rows.words[entry]] = ZERO
    frame.counts[ENTRIES] = end
    add(frame.loaded, v)


@tight
def has_space(frame: Frame, size: int) -> bool:
    """Whether this many more columns and entries fit. If not, the frame asks to be enlarged."""
    counts = frame.counts
    columns = min(counts[COLUMNS] + size, len(frame.source.column))
    fits = columns <= len(frame.trail_masks) and counts[ENTRIES] + size < len(frame.rows.masks)
    if not fits:
        counts[WANTED] = max(counts[WANTED], size)
    return fits


@tight
def load_row(frame: Frame, k: int, v: int) -> bool:
    """False if there is no space for it yet."""
    if has(frame.loaded, v):
        return True
    if not has_space(frame, graph_degree(frame.source, wide(frame.vertex[v]))):
        return False
    source, end = frame.source, frame.counts[ENTRIES]
    for slot in range(source.indptr[frame.vertex[v]], source.indptr[frame.vertex[v] + 1]):
        vertex = wide(source.indices[slot])
        if source.core[vertex] >= k:
            u = source.column[vertex] - 1
            end = draft_neighbour(frame.rows, frame.draft, end, u if u >= 0 else add_column(frame, k, vertex))
    finish_row(frame, v, end)
    frame.counts[WORK] += 16 + 2 * graph_degree(source, wide(frame.vertex[v]))
    return True


@tight
def drop(frame: Frame, word: int, mask: np.uint64) -> None:
    """Rule out these candidates until the search backs out of its present branch."""
    mask &= frame.live[word]
    if mask:
        frame.live[word] ^= mask
        frame.trail_words[frame.counts[TRAIL]], frame.trail_masks[frame.counts[TRAIL]] = word, mask
        frame.counts[TRAIL] += 1


@tight
def bit(v: int) -> np.uint64:
    return ONE << np.uint64(v & 63)


@tight
def take(frame: Frame, v: int) -> None:
    """Make a member of a candidate whose row is loaded."""
    drop(frame, v >> 6, bit(v))
    add(frame.member, v)
    frame.members[frame.counts[MEMBERS]] = v
    frame.counts[MEMBERS] += 1
    add_along_row(frame.rows, v, frame.need, wide(-1))


@tight
def branch_on(frame: Frame, v: int) -> None:
    counts, saved = frame.counts, frame.saved
    at, top = 4 * counts[DEPTH], counts[SAVED]
    frame.branches[at], frame.branches[at + 1] = v, counts[TRAIL]
    frame.branches[at + 2], frame.branches[at + 3] = counts[MEMBERS], top
    for word in range(width(counts)):
        in_play = above(plus(load(frame.price, word), load(frame.share, word)), 0)
        for u in ones(word, in_play & (frame.live[word] | frame.member[word])):
            if top < len(saved):
                saved[top], saved[top + 1], saved[top + 2] = u, frame.price[u], frame.share[u]
            top += 3
    if top <= len(saved):
        counts[SAVED] = top
    counts[DEPTH] += 1
    take(frame, v)


@tight
def back_out(frame: Frame) -> None:
    """Undo the latest branch, and rule out the vertex that it took.

    The relaxation goes on from where it branched: the prices of a failed leaf are a far worse start.
    """
    counts, saved = frame.counts, frame.saved
    counts[DEPTH] -= 1
    at = 4 * counts[DEPTH]
    if counts[SAVED] > frame.branches[at + 3]:
        for word in range(width(counts)):
            store(frame.price, word, 0)
            store(frame.share, word, 0)
    while counts[SAVED] > frame.branches[at + 3]:
        top = counts[SAVED] = counts[SAVED] - 3
        frame.price[saved[top]], frame.share[saved[top]] = saved[top + 1], saved[top + 2]
    while counts[TRAIL] > frame.branches[at + 1]:
        counts[TRAIL] -= 1
        frame.live[frame.trail_words[counts[TRAIL]]] |= frame.trail_masks[counts[TRAIL]]
    while counts[MEMBERS] > frame.branches[at + 2]:
        counts[MEMBERS] -= 1
        u = wide(frame.members[counts[MEMBERS]])
        discard(frame.member, u)
        add_along_row(frame.rows, u, frame.need, wide(1))
    v = wide(frame.branches[at])
    drop(frame, v >> 6, bit(v))


@tight
def count_live(frame: Frame) -> int:
    found = 0
    for word in range(width(frame.counts)):
        found += popcount(frame.live[word])
    return found
