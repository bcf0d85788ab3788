"""Shear, moment and axial force diagrams of a plane beam or frame."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.drawing.movements import draw_deflected
from methods.drawing.outline import Outline
from methods.drawing.stations import Stations
from methods.mechanics.pieces import MemberForces
from tracer.figures import Drawing, Figure, Graph, Label, Line, Point, Series, Shape, Symbol
from tracer.numbers import fixed
from tracer.rules import Array, add

_MOST_LABELLED = 60  # members; past this only the extremes are written
_MOST_MEASURED = 6  # points of contraflexure
_MOST_CHARTED = 40  # pieces; each takes a dozen formulas for each chart


def draw_diagrams(solved: MemberForces) -> list[Figure]:
    frame = solved.frame
    if frame.plain.topology.bar.all():
        return []
    stations, units = Stations(solved), frame.units
    beam, side = frame.plain.topology.is_beam, frame.options.moment_side
    caption = "Positive shear turns the member clockwise."
    shear = _Diagram(stations, stations.shear, -1).draw(
        "shear", f"Shear force ({units.force})", caption
    )
    caption = f"Drawn on the {side} side{'; sagging is positive' if beam else ''}."
    bending = _Diagram(stations, stations.moment, 1 if side == "tension" else -1, signed=beam)
    bending.key = stations.key & ~_smooth(stations, bending.noise)
    caption += bending.mark_zeros()
    moment = bending.draw("moment", f"Bending moment ({units.moment})", caption)
    if beam and len(solved.pieces.member) <= _MOST_CHARTED:
        shear, moment = _with_charts(solved, shear, moment)
    figures: list[Figure] = [shear, moment]
    axial = _Diagram(stations, stations.axial, -1)
    if axial.mark_bars(frame.trace.value(solved.axial[:, 0])) or axial.peak:
        figures.append(axial.draw("axial", f"Axial force ({units.force})", "Tension is positive."))
    return [*figures, *draw_deflected(solved, stations)]


def _smooth(stations: Stations, noise: float) -> Array:
    """Where a spread load starts or stops, the moment has neither a kink nor a peak to write."""
    paired = (np.diff(stations.member) == 0) & (np.diff(stations.x) == 0)
    paired &= (abs(np.diff(stations.shear)) < noise) & (abs(np.diff(stations.moment)) < noise)
    paired &= abs(stations.shear[1:]) > noise
    smooth: Array = np.append(paired, False) | np.append(False, paired)
    return smooth


class _Diagram:
    """Values plotted square to the members; `side` is 1 where positive is below a beam."""

    def __init__(
        self, stations: Stations, values: Array, side: int, *, signed: bool = True
    ) -> None:
        self.stations, self.side, self.signed = stations, side, signed
        self.topology, self.decimals = stations.frame.plain.topology, stations.frame.trace.decimals
        self.noise = 0.5 * 10.0**-self.decimals
        self.values = np.where(abs(values) < self.noise, 0.0, values)
        self.peak = float(abs(self.values).max())
        lengths = self.topology.length[~self.topology.bar]
        if self.topology.is_beam:
            reach = float(self.values.max(initial=0) - self.values.min(initial=0))
            self.scale = min(0.26 * lengths.sum(), 2.5 * lengths.mean()) / (reach or 1)
        else:
            self.scale = (0.3 if len(lengths) < 6 else 0.22) * np.median(lengths) / (self.peak or 1)
        self.labelled = len(lengths) <= _MOST_LABELLED
        self.key = stations.key
        self.marks: list[Shape] = []

    def draw(self, id: str, title: str, caption: str) -> Drawing:
        stations, outline = self.stations, Outline(self.stations.frame.structure)
        across = self.side * self.topology.across[stations.member]
        points = stations.at + across * (self.scale * self.values)[:, None]
        shapes: list[Shape] = []
        labels: dict[tuple[float, float, str], Label] = {}
        for member, run in stations.runs():
            if not self.values[run].any():
                continue
            ends = [run.start, run.stop - 1]
            base = stations.at[ends].tolist()
            shapes.append(Line([base[0], *points[run].tolist(), base[1]], "normal", "light"))
            for joint, end in zip(self.topology.joints[member], ends, strict=True):
                if self.values[end]:
                    outline.taken[joint].append(_point(np.sign(self.values[end]) * across[end]))
            for station, lean in self._written(run):
                value, at = float(self.values[station]), points[station]
                out, along = np.sign(value) * across[station], lean * self.topology.along[member]
                text = fixed(value if self.signed else abs(value), self.decimals)
                if self.labelled and np.ptp(self.values[run]) < self.noise:
                    at = points[ends].mean(axis=0)
                key = round(at[0], 4), round(at[1], 4), text
                if station in ends and lean and key not in labels and not self.topology.is_beam:
                    # Several members meet here, so each value stands a little along its own.
                    at = at + along * 0.1 * self.topology.length[member]
                labels[key] = Label(_point(at), text, _point(out if key in labels else out + along))
        shapes += [*outline.members(), *outline.hinges(), *labels.values(), *self.marks]
        if self.labelled:
            shapes += outline.names()
        return Drawing(id, title, shapes, caption)

    def _written(self, run: slice) -> Iterator[tuple[int, float]]:
        """The stations whose values are written, and which way along the member each leans."""
        values, x = self.values[run], self.stations.x[run]
        if not self.labelled:
            for extreme in {int(self.values.argmax()), int(self.values.argmin())}:
                if run.start <= extreme < run.stop and self.values[extreme]:
                    yield extreme, 0.0
            return
        if np.ptp(values) < self.noise:
            yield run.start, 0.0
            return
        keys = np.flatnonzero(self.key[run]).tolist()
        if len(keys) > 14:
            keys = sorted({keys[0], keys[-1], int(values.argmax()), int(values.argmin())})
        last = None
        for key in keys:
            # A level stretch, or a value met from both sides, is written once.
            repeated = last is not None and abs(values[key] - values[last]) < self.noise
            if repeated and np.ptp(values[last : key + 1]) < self.noise:
                continue
            last = key
            ends = key in (0, len(values) - 1)
            jump = (
                key + 1 < len(values)
                and x[key + 1] == x[key]
                and abs(values[key + 1] - values[key]) >= self.noise
            )
            landed = key > 0 and x[key - 1] == x[key]
            turning = (
                not ends and (values[key] - values[key - 1]) * (values[key + 1] - values[key]) <= 0
            )
            if values[key] and (
                ends or jump or landed or turning or self.stations.corner[run][key]
            ):
                yield run.start + key, 0.6 if key == 0 or landed else -0.6 if ends or jump else 0.0

    def mark_bars(self, forces: Array) -> bool:
        """Write each pin-ended bar's force on it, and say if there are any."""
        for member in np.flatnonzero(self.topology.bar).tolist():
            at = _point(self.stations.joints_at[self.topology.joints[member]].mean(axis=0))
            self.marks.append(Label(at, fixed(forces[member], self.decimals), (0.0, 0.0)))
        return bool(self.marks)

    def mark_zeros(self) -> str:
        """Mark the points of contraflexure that the table gives, and say so for the caption."""
        frame = self.stations.frame
        found = frame.trace.results.get("span_moments", dict)() if self.labelled else {}
        labels = []
        for member, run in self.stations.runs():
            for cell in found.get(self.topology.member_names[member], {}).get("contraflexure", ()):
                x = float(frame.trace.value(cell))
                if np.isnan(x):
                    continue
                at = _point(self.stations.at[run.start] + x * self.topology.along[member])
                self.marks.append(Symbol(at, "dot"))
                # The clear corners lie across the axis from the diagram; take the one in the span.
                way = 1.0 if x < self.topology.length[member] / 2 else -1.0
                step = 0.03 * self.topology.length[member]
                beside = np.interp(x + way * step, self.stations.x[run], self.values[run])
                text = f"{fixed(x, self.decimals)} {frame.units.length}"
                labels.append(Label(at, text, (0.6 * way, self.side * float(np.sign(beside)))))
        if not labels:
            return ""
        if not self.topology.is_beam or len(labels) > _MOST_MEASURED:
            return " Dots mark the points of contraflexure."
        self.marks += labels
        return " Dots mark the points of contraflexure, measured from the left of each span."


def _point(array: Array) -> Point:
    return float(array[0]), float(array[1])


def _with_charts(solved: MemberForces, shear: Drawing, moment: Drawing) -> tuple[Drawing, Drawing]:
    """A beam's two diagrams, each with the rules that let a workbook's chart follow the cells."""
    frame, pieces = solved.frame, solved.pieces
    topology, joints = frame.plain.topology, frame.structure.joints
    order = sorted(range(len(topology.length)), key=lambda m: joints[topology.joints[m, 0]].at[0])
    ordered = [p for m in order for p in range(pieces.first[m], pieces.last[m] + 1)]
    charts = []
    for drawing, rule, bends in (
        (shear, pieces.shear_at, pieces.slope),
        (moment, pieces.moment_at, pieces.load),
    ):
        xs, ys = [], []
        for piece in ordered:
            before = order[: order.index(pieces.member[piece])]
            start = add(frame.length[member] for member in before) + pieces.start[piece]
            steps = 10 if bends.ids[piece] or pieces.slope.ids[piece] else 1
            for step in range(steps + 1):
                t = step / steps * pieces.length[piece]
                xs.append(start + t)
                ys.append(rule(piece, t))
        series = Series(drawing.title, [0.0, *xs, xs[-1]], [0.0, *ys, 0.0])
        downward = drawing is moment and frame.options.moment_side == "tension"
        x_title = f"Distance from the left end ({frame.units.length})"
        chart = Graph(drawing.id, drawing.title, x_title, "", [series], downward=downward)
        charts.append(replace(drawing, chart=chart))
    return charts[0], charts[1]
