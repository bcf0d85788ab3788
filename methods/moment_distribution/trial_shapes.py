"""A student's trial sways. Any mix of ours will do, of any size."""

from collections.abc import Mapping, Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np

from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.stages import TRIAL_SWAYS
from methods.moment_distribution.trial import TrialSways
from tracer.marking.boxes import Box, Slot, filled
from tracer.marking.diagnosis import plain_slip
from tracer.marking.moves import Hand, Move, Settled
from tracer.marking.script import Entry
from tracer.rules import Array

_MOST_TRIED = 40  # choices of the entries that are taken as right
_ALIKE = "the same trial moment in members that sway unequally: use 6EIΔ/L² in each"
_UNEVEN = "does not go with the other moments of this sway: use 6EIΔ/L² in each member"


class TrialShapes:
    """Each of `bases` has our sways' fixed-end moments: with pinned ends locked, or let go."""

    def __init__(self, trial: TrialSways, sways: Distribution, key: Array) -> None:
        factors, topology = sways.factors, sways.topology
        self.trial, self.sways, self.key, self.names = trial, sways, key, topology.end_names
        share = factors.kept * (1 if factors.half is None else factors.half.share)
        locked = key[trial.moments.ids] * share.astype(float)
        at_pin = factors.pinned[topology.node] & factors.stiff
        carry = factors.frame.constants.carry.astype(float)[topology.far]
        let_go = (locked - carry * factors.far_pinned * locked[:, topology.far]) * ~at_pin
        self.bases = [locked, let_go] if at_pin.any() else [locked]
        self.moved: list[int] = locked.any(axis=0).nonzero()[0].tolist()

    def fit(self, entries: Mapping[int, Entry]) -> float:
        """The share of a row's numbers that go together as a sway."""
        numbers = {end for end, entry in entries.items() if entry.number}
        if not numbers or 2 * len(numbers - set(self.moved)) > len(numbers):
            return 0.0
        return self.nearest(entries)[0]

    def nearest(self, entries: Mapping[int, Entry]) -> tuple[float, dict[int, float]]:
        """The sway that most of the entries agree with, by end, and the share that do."""
        ends = [end for end in entries if end in self.moved or entries[end].number]
        numbers = np.array([entries[end].number or 0.0 for end in ends])
        best: tuple[float, dict[int, float]] = 0.0, {}
        for basis in self.bases:
            usable = [n for n, end in enumerate(ends) if end in self.moved]
            usable.sort(key=lambda n: not numbers[n])
            for chosen in (usable, *islice(combinations(usable, len(basis)), _MOST_TRIED)):
                rows = list(chosen)
                multiples = np.linalg.lstsq(basis[:, ends][:, rows].T, numbers[rows])[0]
                moments = (multiples @ basis).tolist()
                spread = 0.004 * abs(numbers).max()
                telling = [e for e in ends if entries[e].number or abs(moments[e]) > spread]
                agree = sum(_is_about(entries[e], moments[e], spread) for e in telling)
                if agree > best[0] * len(telling):
                    best = agree / len(telling), {end: moments[end] for end in self.moved}
                if best[0] == 1:
                    return best
        return best

    def multiples(self, start: Mapping[int, Move]) -> Array:
        """How much of each of our sways a student's has."""
        ends = [end for end in self.moved if end in start]
        true = np.array([start[end].true for end in ends])
        fits = [np.linalg.lstsq(basis[:, ends].T, true)[0] for basis in self.bases]
        pairs = zip(fits, self.bases, strict=True)
        best: Array = min(pairs, key=lambda pair: abs(pair[0] @ pair[1][:, ends] - true).max())[0]
        return best

    def leading(self, start: Mapping[int, Move]) -> int:
        """The first of our sways that it moves."""
        sizes = abs(self.multiples(start))
        return int((sizes > 0.02 * sizes.max()).argmax())

    def are_distinct(self, starts: Sequence[Mapping[int, Move]]) -> bool:
        rows = np.array([m / np.linalg.norm(m) for m in map(self.multiples, starts)])
        return bool(np.linalg.matrix_rank(rows, 0.02) == len(starts))

    def judge(self, id: str, label: str, start: Mapping[int, Move], hand: Hand) -> list[Box]:
        """The verdict on each fixed-end moment."""
        sizes = {abs(move.value) for move in start.values()} - {0}
        boxes = []
        for end, move in start.items():
            if move.entry and (move.entry.number or move.true):
                box = filled(Slot(id, "FEM", self.names[end], "fem"), move.entry, line=(id, "fem"))
                box.label, box.stage, box.expected = label, TRIAL_SWAYS, move.true
                if _is_about(move.entry, move.true, 0.004 * max(sizes)):
                    box.verdict, move.true = "right", move.value
                elif box.number:
                    box.verdict, box.cause = "slip", (id, abs(move.value))
                    box.known = box.throughout = len(sizes) == 1 and abs(move.true) not in sizes
                    plain = plain_slip(move.value, move.true, hand.unit)
                    box.diagnosis = _ALIKE if box.known else plain or _UNEVEN
                else:
                    box.verdict = "unreadable" if move.entry.fault else "blank"
                boxes.append(box)
        return boxes

    def settled(self, number: int, start: Mapping[int, Move]) -> dict[int, Settled]:
        """The forces in springs and bars that go with a student's sway."""
        cells = self.trial.elastic_forces.ids
        forces = (self.multiples(start) @ self.key[cells]).tolist()
        pairs = zip(cells[number].tolist(), forces, strict=True)
        return {cell: Settled(force, force, 0.002 * abs(force)) for cell, force in pairs if cell}

    def options(self, starts: Sequence[Mapping[int, Move]]) -> dict[str, Any]:
        """The trial moments, if each sway is a multiple of one of ours."""
        multiples = np.array([self.multiples(start) for start in starts])
        own = multiples.diagonal()
        if (abs(multiples - np.diag(own)) > 0.02 * abs(own)[:, None]).any():
            return {} if self.sways.options.storey_sways else {"storey_sways": True}
        moments = (own * self.key[self.trial.trial.ids]).tolist()
        usual = bool((abs(own - 1) < 1e-3).all())
        return {} if usual else {"trial_moments": tuple(float(f"{m:.4g}") for m in moments)}


def _is_about(entry: Entry, moment: float, spread: float) -> bool:
    return entry.is_about(moment, spread) if entry.number else abs(moment) <= spread
