"""The valid ways of working one variant of a problem, and the one that a paper follows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from handtrace.grading.filling import agreement
from handtrace.grading.reading import Reading
from handtrace.grading.targets import Targets
from handtrace.job import Job
from methods.model.options import Options
from tracer.errors import HandtraceError
from tracer.marking.misread import is_unexplained
from tracer.marking.questions import Questions
from tracer.views import printed

_KEPT_CELLS = 3_000_000  # in the traces that are kept for later submissions
_MOST_READINGS = 80
_WORK = 3_000_000  # the cells of all the traces that one paper is tried against


class Way(NamedTuple):
    """`view` is as it is printed, and `targets` as it is worked."""

    view: Questions
    targets: Targets


class Found(NamedTuple):
    reading: Reading
    options: Options
    rival: Reading | None = None  # one that explains the paper as well, and earns other marks


class Ways:
    def __init__(self, job: Job, given: Sequence[str]) -> None:
        self.job, self.given = job, given
        self._solved: dict[Options, Way | None] = {}
        self.usual = self._solved[job.options] = self._solve(job)

    def _solve(self, job: Job) -> Way:
        view = Questions(printed(job.trace()), self.given)
        return Way(view, Targets(view.base))

    def way(self, options: Options) -> Way | None:
        """None if the problem cannot be worked so."""
        if options not in self._solved:
            if (
                len(self._solved) * len(self.usual.view.key) > _KEPT_CELLS
                or len(self._solved) > 200
            ):
                self._solved.clear()
            try:
                self._solved[options] = self._solve(replace(self.job, options=options))
            except HandtraceError:
                self._solved[options] = None
        return self._solved[options]

    def best(self, read: Callable[[Way], Reading], most: int = _MOST_READINGS) -> Found:
        """Change one thing at a time, for as long as that explains more of the paper."""
        options, way = self.job.options, self.usual
        tried = {options: read(way)}
        most = min(most, 4 + _WORK // len(way.view.key))
        while not tried[options].is_settled:
            for other in self._others(options, way):
                if other not in tried and len(tried) < most and (solved := self.way(other)):
                    tried[other] = reading = read(solved)
                    if reading.faults < tried[options].faults - 0.005 and reading.is_settled:
                        break
            better = min(tried, key=lambda each: tried[each].faults)
            if tried[better].faults > tried[options].faults - 0.005:
                break
            options, way = better, self.way(better) or way
        best = tried[options]
        rivals = (r for r in tried.values() if r is not best and r.faults < best.faults + 0.005)
        rival = next(
            (
                r
                for r in rivals
                if abs(_total(r) - _total(best)) > 5 and _blamed(r) != _blamed(best)
            ),
            None,
        )
        return Found(best, options, rival)

    def _others(self, options: Options, way: Way) -> Iterator[Options]:
        """What the lecturer fixed holds for everyone."""
        signs = ({"sign": sign} for sign in ("anticlockwise", "clockwise"))
        own = (change for listed in way.view.trace.other_ways for change in listed())
        changes: Iterator[Mapping[str, Any]] = chain(signs, own)
        return (replace(options, **c) for c in changes if self.job.stated.isdisjoint(c))

    def name_misreadings(self, found: Found) -> None:
        """Name a wrong line that is the right working of another question, as the method lists."""
        reading, lines = found.reading, dict[object, list[Any]]()
        for box in reading.matching.boxes:
            lines.setdefault(box.line, []).append(box)
        wrong = [boxes for boxes in lines.values() if sum(b.verdict == "slip" for b in boxes) > 1]
        wrong = [boxes for boxes in wrong if any(map(is_unexplained, boxes))]
        trace, loaded = reading.questions.trace, self.job.loaded
        for words, structure in trace.misreadings() if wrong and trace.misreadings else ():
            problem = replace(loaded.problem, structure=structure)
            try:
                job = replace(
                    self.job, loaded=replace(loaded, problem=problem), options=found.options
                )
                other = self._solve(job).targets
            except HandtraceError:
                continue
            slots, key = {s.place: s for s in other.questions.slots}, other.questions.key
            for boxes in wrong:
                pairs = [(slots.get(box.slot.place), box) for box in boxes if box.entry]
                shares = [
                    s and agreement(other, s, b.entry, b.factor, key, 0 * key) for s, b in pairs
                ]
                if (
                    5 * sum(share in (1, None) for share in shares) >= 4 * len(shares)
                    and 1 in shares
                ):
                    for (_, box), share in zip(pairs, shares, strict=True):
                        if box.verdict == "slip" and share in (1, None):
                            box.diagnosis, box.known, box.throughout = words, True, True
                    return


def _total(reading: Reading) -> float:
    return sum(stage.score for stage in reading.score.stages)


def _blamed(reading: Reading) -> set[object]:
    return {box.entry.place for box in reading.boxes if box.entry and box.verdict == "slip"}
