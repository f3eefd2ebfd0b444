"""Which yes-or-no questions to ask, and which to work on next.

A level is a value of the objective, and a question asks for an answer of that level or better. The
closing question is the one whose no ends the search. It can be slow, so a bounding question works inwards
from the proven bound, in strides that make each a few times as hard as the one before.
"""

from dataclasses import dataclass, field

from dashboard.engine.solvers.decision.proof import Subtree

_TRIFLE = 300_000  # work


@dataclass
class Question:
    level: int
    waiting: list[Subtree] = field(default_factory=list)
    lent: int = 0  # subtrees that a thread is working on; with none of either, it is new or refuted
    work: int = 0
    is_refuted: bool = False

    @property
    def has_work_to_lend(self) -> bool:
        return bool(self.waiting) or not (self.lent or self.is_refuted)


class Agenda:
    def __init__(self, maximise: bool) -> None:
        self.sign = 1 if maximise else -1
        # With this many open levels both questions get equal work. A degree is a longer step than a member.
        self._even_gap = 4 if maximise else 8
        self._closing: Question | None = None
        self._bounding: Question | None = None
        self._open_levels = self._stride = 1
        self._closing_work = self._bounding_work = self._last_bounding_work = 0
        self._patience = 0  # the work at which the bounding question halves its stride

    @property
    def work(self) -> int:
        return self._closing_work + self._bounding_work

    def update(self, closing: int, bound: int) -> None:
        """Drop the questions that have been overtaken, and ask those that are missing."""
        sign, asked = self.sign, [each for each in (self._closing, self._bounding) if each]
        self._open_levels = sign * (bound - closing) + 1
        if sign < 0:
            for question in asked:  # what was ruled out with more room stays ruled out with less
                question.level = min(question.level, closing)
        fitting = [each for each in asked if each.level == closing]
        self._closing = max(fitting, key=lambda each: each.work, default=Question(closing))
        if self._bounding:
            stride = sign * (bound - self._bounding.level) + 1
            if not 0 < stride < self._open_levels:
                self._bounding = None
            elif stride > 1 and self._bounding.work > self._patience:
                self._stride = stride // 2
                if sign < 0:  # it keeps what it has ruled out
                    self._bounding.level = bound + self._stride - 1
                    self._patience += self._patience // 2
                else:
                    self._bounding = None
        if not self._bounding and self._open_levels > 1:
            self._bounding = Question(bound - sign * (min(self._stride, self._open_levels // 2) - 1))
            self._patience = (4 if sign < 0 else 10) * (self._last_bounding_work + _TRIFLE)

    def most_deserving(self) -> Question | None:
        """The wider the gap, the less hope for the closing question. None if all there is has been lent."""
        share = max((self._even_gap / self._open_levels) ** 2, 0.1)
        is_closing_due = self._closing_work < _TRIFLE + share * self._bounding_work
        order = (self._closing, self._bounding) if is_closing_due else (self._bounding, self._closing)
        return next((each for each in order if each and each.has_work_to_lend), None)

    def charge(self, question: Question, work: int) -> None:
        question.work += work
        if question is self._closing:
            self._closing_work += work
        else:
            self._bounding_work += work

    def learn_from(self, refuted: Question) -> None:
        refuted.is_refuted = True
        if refuted.work < 2 * self._last_bounding_work + _TRIFLE:
            self._stride = min(2 * self._stride, self._open_levels)
        elif refuted.work > 6 * self._last_bounding_work:
            self._stride = max(self._stride // 2, 1)
        self._last_bounding_work = refuted.work
