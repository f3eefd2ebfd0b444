"""Closes the gap between the best answer and the proven bound, by local search and yes-or-no questions.

Effort is shared out by counted work, not by the clock, so that a quick search always gives the same answer.
"""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np

from dashboard.engine.graph import Graph, metrics
from dashboard.engine.kernels.arrays import Int32s
from dashboard.engine.progress import Answer, Group, Progress
from dashboard.engine.solvers.decision import choice
from dashboard.engine.solvers.decision.frame import Goal
from dashboard.engine.solvers.decision.local_search import LocalSearch
from dashboard.engine.solvers.decision.prover import Prover

_SLICE = 300_000  # work; a few milliseconds
_HEAD_START = 25_000  # for the local search
_SECOND_CORE_AFTER = 0.05  # seconds
_LARGE_SET = 150  # from this size, the local search deserves more time than the proof
_WIDE_GAP = 0.1  # between the bounds; below this share, the local search has ever less to gain
_REPORTED_PER_SECOND = 300_000
_ROOMY = 4  # members allowed for each neighbour asked


class Driver:
    """A bound must have been reported, and the query must lie in the k-core of every goal within it.

    `goal_at(level)` is the goal of an answer that good. Refuting `closing_level()` ends the search.
    """

    def __init__(
        self,
        graph: Graph,
        query: Sequence[int],
        progress: Progress,
        goal_at: Callable[[int], Goal],
        closing_level: Callable[[], int],
    ) -> None:
        self.graph, self.query, self.progress = graph, query, progress
        self.goal_at, self.closing_level = goal_at, closing_level
        self._prover = Prover(graph, query, progress.maximise, goal_at)
        self._agenda = self._prover.agenda
        # One local search tries to beat the best answer, the other to reach the bound in one leap.
        self._climber, self._leaper = LocalSearch(graph, query), LocalSearch(graph, query)

    def take_first_look(self) -> None:
        """A moment of local search, whatever the time limit."""
        if self._is_roomy():
            self._improve(self._leaper, _HEAD_START)
        self._improve(self._climber, _HEAD_START)

    def run(self) -> None:
        with contextlib.closing(self._prover) as prover:
            while self._is_open(self.closing_level()) and self._has_time():
                prover.ask(self.closing_level(), self._bound)
                if self.progress.elapsed > _SECOND_CORE_AFTER:
                    prover.call_for_help()
                self._work_for(_SLICE)
                self._report_findings()
        self._report_findings()
        if prover.nodes:
            self.progress.count("nodes", prover.nodes)

    def choose(self) -> None:
        """Replace the best answer by the closest that is as good."""
        if answer := self.progress.answer:
            members = np.asarray(answer.groups[0].vertices, np.int32)
            self._offer(choice.closest(self.graph, self.query, self.goal_at(answer.objective), members))

    @property
    def _bound(self) -> int:
        assert self.progress.bound is not None
        return self.progress.bound

    def _is_open(self, level: int) -> bool:
        return self._agenda.sign * (self._bound - level) >= 0

    def _has_time(self) -> bool:
        """Stops early for an answer so large that reporting it would overrun the limit."""
        progress = self.progress
        size = np.size(progress.answer.groups[0].vertices) if progress.answer else 0
        if progress.running() and size > reportable_size(progress):
            progress.interrupted_by = "time_limit"
        return progress.interrupted_by is None

    def _is_roomy(self) -> bool:
        goal = self.goal_at(self._bound)
        return self.progress.maximise and self._bound > self.closing_level() and goal.most >= _ROOMY * goal.k

    def _work_for(self, work: int) -> None:
        work = min(work, 3 * _HEAD_START + self._agenda.work // 2)
        closing = self.closing_level()
        hope = min((abs(self._bound - closing) + 1) / (_WIDE_GAP * max(closing, 1)), 1) ** 2
        local_share = min(0.1 + hope * (self.goal_at(closing).most / _LARGE_SET) ** 2, 3)
        is_proof_due = self._climber.work + self._leaper.work >= local_share * self._agenda.work
        if not (is_proof_due and self._prover.advance(work)):
            is_leap_due = self._is_roomy() and self._leaper.work < self._climber.work
            self._improve(self._leaper if is_leap_due else self._climber, work // 4)

    def _improve(self, local: LocalSearch, work: int) -> None:
        """Run a local search until it has gone this long without success, or for a slice."""
        answer, sign, found = self.progress.answer, self._agenda.sign, None
        level = answer.objective + sign if answer else self.closing_level()
        level = self._bound if local is self._leaper else level
        local.best = answer.groups[0].vertices if answer else None
        end = local.work + _SLICE
        while (
            local.work < end and self._is_open(level) and (step := local.advance(self.goal_at(level), work))
        ):
            found = self._answer(*step)
            level = found.objective + sign
        if found:
            self.progress.offer(found)

    def _answer(self, members: Int32s, minimum_degree: int) -> Answer:
        return Answer(minimum_degree if self.progress.maximise else len(members), [Group(members)])

    def _offer(self, members: Int32s) -> None:
        members = np.sort(members)
        self.progress.offer(self._answer(members, int(metrics.inner_degrees(self.graph, members).min())))

    def _report_findings(self) -> None:
        for level, members in self._prover.take_findings():
            if members is None:
                self.progress.prove(level - self._agenda.sign)
            else:
                self._climber.polish(members)
                self._offer(members)


def reportable_size(progress: Progress) -> int:
    """How many members can be checked, measured and named without running far past the time limit."""
    return int(_REPORTED_PER_SECOND * (min(progress.remaining, 1e6) + 0.1))
