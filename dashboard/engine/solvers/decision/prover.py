"""Works on the agenda's questions, on the caller's thread and on a second one."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from dashboard.engine.graph import Graph
from dashboard.engine.kernels.arrays import Int32s
from dashboard.engine.solvers.decision.frame import Goal
from dashboard.engine.solvers.decision.proof import Subtree
from dashboard.engine.solvers.decision.questions import Agenda, Question

_SECOND_SLICE = 600_000  # work


class Finding(NamedTuple):
    """An answer to the question of this level, or with no `members` the proof that it has none."""

    level: int
    members: Int32s | None


class Prover:
    """The second thread goes on by itself until it has a finding, and so is seldom idle."""

    def __init__(
        self, graph: Graph, query: Sequence[int], maximise: bool, goal_at: Callable[[int], Goal]
    ) -> None:
        self._graph, self._query, self._goal_at = graph, query, goal_at
        self.agenda, self.nodes = Agenda(maximise), 0
        self._findings: list[Finding] = []
        self._lock = threading.Lock()  # for all of the above that changes
        self._second_core = ThreadPoolExecutor(1)
        self._helping: Future[None] | None = None
        self._is_closed = False

    def ask(self, closing: int, bound: int) -> None:
        with self._lock:
            self.agenda.update(closing, bound)

    def call_for_help(self) -> None:
        if self._helping:
            if not self._helping.done():
                return
            self._helping.result()  # raises what the thread raised
        if _has_second_core():
            self._helping = self._second_core.submit(self._help)

    def take_findings(self) -> list[Finding]:
        with self._lock:
            findings, self._findings = self._findings, []
        return findings

    def close(self) -> None:
        self._is_closed = True
        self._second_core.shutdown()

    def advance(self, work: int) -> bool:
        """False if there was nothing to work on."""
        with self._lock:
            if (question := self.agenda.most_deserving()) is None:
                return False
            level, subtree = question.level, self._borrow(question)
        work_before, nodes_before = subtree.work, subtree.nodes
        found = subtree.advance(self._goal_at(level), work)
        with self._lock:
            question.lent -= 1
            self.agenda.charge(question, subtree.work - work_before)
            self.nodes += subtree.nodes - nodes_before
            if found is not None:
                self._findings.append(Finding(level, found))
            if not subtree.is_refuted:
                question.waiting.append(subtree)
            elif not question.waiting and not question.lent:
                self._findings.append(Finding(question.level, None))
                self.agenda.learn_from(question)
        return True

    def _help(self) -> None:
        while not self._is_closed and not self._findings and self.advance(_SECOND_SLICE):
            pass

    def _borrow(self, question: Question) -> Subtree:
        """With two threads, some of the question is left for the other."""
        question.lent += 1
        if not question.waiting:
            return Subtree.whole(self._graph, self._query, self._goal_at(question.level).k)
        subtree = question.waiting.pop()
        if self._helping and not question.waiting and (other := subtree.split()):
            question.waiting.append(other)
        return subtree


def _has_second_core() -> bool:
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
    return len(usable) > 1
