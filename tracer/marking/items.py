"""What each stage asks for. A number that stands in several tables is one item."""

from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property, lru_cache

import numpy as np

from tracer.arithmetic import Kind
from tracer.entries import SignWord
from tracer.marking.boxes import Slot
from tracer.marking.questions import Questions
from tracer.meaning import Quantity
from tracer.rules import Array
from tracer.stages import Stage


class Items:
    """`needed` has each stage's items with their first slots, and `stage` the stage of any item."""

    def __init__(self, questions: Questions) -> None:
        self.questions, stages = questions, tuple(questions.trace.stages)
        self.needed: dict[str, dict[Hashable, Slot]] = {stage.name: {} for stage in stages}
        self.stage: dict[Hashable, str] = {}
        self._nil = (questions.nil | (questions.kinds[questions.root] >= Kind.INPUT)).tolist()
        self._root: list[int] = questions.root.tolist()
        self._further = {stage.name for stage in stages if stage.kind == "further"}
        self._answers = {self.of(slot) for slot in questions.answers}
        slots = sorted(questions.slots, key=lambda slot: max(slot.cells, default=0))
        for slot in slots:
            if isinstance(slot.shown, SignWord) or (item := self.of(slot)) in self.stage:
                continue
            quantity = questions.quantity(max(slot.cells, default=0))
            if name := _stage_of(stages, slot.table, quantity.name):
                self.stage[item] = name
                if not self.is_nil(slot):
                    self.needed[name][item] = slot
        # Side working belongs to the stage that it leads up to.
        following = next((s.name for s in reversed(stages) if s.kind != "answer"), "")
        for slot in reversed(slots):
            following = self.stage.setdefault(self.of(slot), following)
        for table, moves in questions.cycles.items():  # all of its moves stand as one item
            self.needed[_stage_of(stages, table, "")][table] = moves[0]

    @cached_property
    def useful(self) -> set[Hashable]:
        """The items that the final answers are worked from."""
        return self.leading_to([slot.cell for slot in self.questions.answers])

    @cached_property
    def _of_cell(self) -> dict[int, list[Hashable]]:
        found = defaultdict(list)
        for slot in self.questions.slots:
            for cell in slot.cells:
                found[cell].append(self.of(slot))
        return found

    def of(self, slot: Slot) -> Hashable:
        if isinstance(slot.shown, SignWord):
            return self._root[int(slot.shown.cell.ids)]
        if slot.shown is not None and not slot.cell and list(slot.terms) == [()]:
            return self._root[slot.cells[0]] if slot.shown.suffix else slot.place
        return slot.place if slot.shown or not slot.cell else self._root[slot.cell]

    def is_needed(self, slot: Slot) -> bool:
        """By a stage that every student is marked on, or as a final answer."""
        item = self.of(slot)
        stage = self.stage.get(item, "")
        return (
            stage not in self._further and item in self.needed.get(stage, ())
        ) or item in self._answers

    def is_nil(self, slot: Slot) -> bool:
        """Its answer is zero, or is given in the problem, so it has no mark."""
        return all(self._nil[cell] for cell in slot.cells)

    def leading_to(self, cells: list[int], stops: Array | None = None) -> set[Hashable]:
        """The items that these cells are worked from, with their own."""
        marked = np.zeros(len(self._root), dtype=bool)
        marked[cells] = True
        marked |= self.questions.before(marked, np.zeros_like(marked) if stops is None else stops)
        return {
            item for cell in marked.nonzero()[0].tolist() for item in self._of_cell.get(cell, ())
        }


@lru_cache(maxsize=4096)
def _stage_of(stages: tuple[Stage, ...], table: str, quantity: str) -> str:
    claims = [stage.claim(table, Quantity("", quantity)) for stage in stages]
    return stages[claims.index(max(claims))].name if any(claims) else ""
