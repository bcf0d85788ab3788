"""Each member's extreme moments and points of contraflexure, and the sections asked for."""

from typing import Any

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.pieces import Pieces
from methods.mechanics.roots import halved, newton, quadratic
from methods.model.quantities import CROSSING
from tracer.arithmetic import Kind
from tracer.build import Groups, blank, clip, if_less, largest, maximum, smallest, within
from tracer.rules import ZERO, Array, Cells, Rule
from tracer.table import Heading, Role
from tracer.tabulate import Column, by_columns

_TINY = 1e-9
_NEWTON_STEPS = 6


def show_span_moments(frame: Frame, pieces: Pieces, role: Role | None = "working") -> None:
    """With no `role` they go into the results, and no table shows them."""
    topology, trace = frame.topology, frame.trace
    members = np.flatnonzero(~topology.bar)
    if not len(members):
        return
    names = [topology.member_names[member] for member in members.tolist()]
    places, moments = _candidates(pieces)
    groups = Groups(members.searchsorted(pieces.member), len(members))
    # A member with fewer pieces repeats its first, since a blank would count as a moment of zero.
    items = np.where(groups.items < len(pieces.member), groups.items, groups.items[0])
    x, M = (Cells(cells.ids[:, items].reshape(-1, len(members))) for cells in (places, moments))
    length, peaks = frame.length[members], []
    for sign, word, extreme in ((1, "max", largest), (-1, "min", smallest)):
        peak = trace.side_step(extreme(M, axis=0))
        why = "The extreme of the moments at the ends, at the loads and where the shear is zero."
        value = trace.put(peak, f"M{word}", names, why=why)
        where = smallest(if_less(_TINY * abs(peak), sign * (peak - M), length, x), axis=0)
        peaks += [value, trace.put(where, f"x{word}", names, why="Where that moment first occurs.")]
    zeros = _contraflexure(frame, pieces, places, moments)[:, members]
    moment, unit = frame.units.moment, frame.units.length
    headers = (("Max M", moment), ("x at max", unit), ("Min M", moment), ("x at min", unit))
    columns: list[Column] = [(*header, cells) for header, cells in zip(headers, peaks, strict=True)]
    columns += [(f"Contraflexure {number}", unit, cells) for number, cells in enumerate(zeros, 1)]
    if role:
        title = "Largest moments and points of contraflexure"
        by_columns(trace, Heading("span-moments", title, "Member", role=role), names, columns)
        trace.guard(
            lambda: _sign_changed(frame, pieces, moments),
            "A point of contraflexure has come, gone or passed a load, so solve the problem again "
            "for those points. The moments and forces are not affected by this.",
        )
    trace.results["span_moments"] = lambda: {
        name: {
            "max": {"value": peaks[0][n], "x": peaks[1][n]},
            "min": {"value": peaks[2][n], "x": peaks[3][n]},
            "contraflexure": [cell for cell in zeros[:, n] if cell],
        }
        for n, name in enumerate(names)
    }


def _candidates(pieces: Pieces) -> tuple[Cells, Cells]:
    """Places and moments, (3 or 4, pieces): each piece's start, its stationary points, its end."""
    trace = pieces.frame.trace
    inner = 2 if pieces.slope else 1
    places = Cells(np.array([pieces.start.ids] * (1 + inner) + [pieces.stop.ids]))
    moments = Cells(np.array([pieces.moment.ids] * (1 + inner) + [pieces.end_moment.ids]))

    sloping = pieces.slope.ids != 0
    level = (pieces.load.ids != 0) & ~sloping
    for row, chosen, rising in ((1, level, 1), (1, sloping, 1), (2, sloping, -1)):
        if len(which := np.flatnonzero(chosen)):
            k, h = -pieces.slope[which] if chosen is sloping else ZERO, pieces.length[which]
            t = quadratic(pieces.shear[which], -pieces.load[which], k, rising, h)
            inside = trace.put(clip(t, 0, h), "t", kind=Kind.PLAIN, inexact=chosen is sloping)
            places.ids[row, which] = trace.side_step(pieces.start[which] + inside).ids
            moments.ids[row, which] = trace.side_step(pieces.moment_at(which, inside), "M").ids
    # Between two couples at one place there is no member, and so no moment.
    if pieces.frame.loading.sense.any():
        inside = (pieces.start.ids != 0) & (
            pieces.stop.ids != pieces.frame.length.ids[pieces.member]
        )
        for piece in np.flatnonzero(inside & (trace.value(pieces.length) == 0)).tolist():
            real = if_less(0, pieces.length[piece], moments[:, piece], moments[-1, piece - 1])
            moments.ids[:, piece] = trace.side_step(real, "M").ids
    return places, moments


def _noise(frame: Frame, pieces: Pieces) -> Array:
    """By piece: rounded shears leave a false moment of up to half a place per unit of length."""
    trace, lengths = frame.trace, frame.topology.length[pieces.member]
    noise: Array = 0.5 * 10.0**-trace.decimals * (1 + lengths * trace.arithmetic.rounds)
    return noise


def _sign_changed(frame: Frame, pieces: Pieces, moments: Cells) -> Rule:
    """Positive once one of the candidates' moments is not of the sign that it had."""
    cells, first = np.unique(moments.ids, return_index=True)
    now, noise = Cells(cells), np.broadcast_to(_noise(frame, pieces), moments.shape).ravel()[first]
    then = frame.trace.value(now)
    sign = np.sign(then) * (abs(then) > noise)
    return largest(1.0 * (sign == 0) * abs(now) - sign * now - 2 * noise * (sign == 0))


def _contraflexure(frame: Frame, pieces: Pieces, places: Cells, moments: Cells) -> Cells:
    """(points, members): where the moment changes sign, between neighbouring candidates."""
    trace, topology = frame.trace, frame.topology
    x, M = trace.value(places).T, trace.value(moments).T
    order = x.argsort(axis=1, kind="stable") + (np.arange(len(x)) * x.shape[1])[:, None]
    piece = np.arange(len(x)).repeat(x.shape[1])
    x, M, cells, sides = (
        array.ravel()[order.ravel()] for array in (x, M, places.ids.T, moments.ids.T)
    )
    clear = np.flatnonzero(abs(M) > _noise(frame, pieces)[piece])
    before, after = clear[:-1], clear[1:]
    crossing = ((M[before] > 0) != (M[after] > 0)) & (
        pieces.member[piece[before]] == pieces.member[piece[after]]
    )
    low, high = before[crossing], after[crossing]
    for _ in range(int((high - low).max(initial=0))):
        low = low + ((low + 1 < high) & (M[low + 1] * M[low] > 0))
    which, member = piece[low], pieces.member[piece[low]]
    rank = np.arange(len(member)) - member.searchsorted(member)
    zeros = blank(int(rank.max(initial=-1)) + 1, len(topology.length))
    inside = which == piece[low + 1]
    degree = inside * (1 + (pieces.load.ids[which] != 0) + (pieces.slope.ids[which] != 0))
    for its in set(degree.tolist()):
        now = np.flatnonzero(degree == its)
        if not its:
            # A jump at a couple, which counts for as long as it crosses zero.
            place, product = (
                Cells(cells[low[now] + 1]),
                Cells(sides[low[now]]) * Cells(sides[low[now] + 1]),
            )
            position = within(place, 0, if_less(0, product, -1, place))
        else:
            start = trace.value(pieces.start[which[now]])
            bounds = x[low[now]] - start, x[low[now] + 1] - start
            t = _root(pieces, which[now], its, -np.sign(M[low[now]]), bounds)
            slack = 0.02 if trace.arithmetic.rounds else _TINY
            reach = pieces.length[which[now]] * slack
            position = within(
                pieces.start[which[now]] + t,
                pieces.start[which[now]] - reach,
                pieces.stop[which[now]] + reach,
            )
        names = [topology.member_names[m] for m in member[now].tolist()]
        found = trace.put(
            position, CROSSING, names, why="Where the bending moment changes sign.", inexact=True
        )
        zeros.ids[rank[now], member[now]] = found.ids
    return zeros


def _root(
    pieces: Pieces, which: Array, degree: int, rising: Array, bounds: tuple[Array, Array]
) -> Rule:
    trace, length = pieces.frame.trace, pieces.length[which]
    if degree < 3:
        curve = -pieces.load[which] if degree == 2 else ZERO
        return quadratic(pieces.moment[which], pieces.shear[which], curve, rising, length)
    guess = halved(lambda t: trace.value(pieces.moment_at(which, t)) * rising > 0, *bounds)
    return newton(
        (guess / trace.value(length)).round(4) * length,
        lambda t: (pieces.moment_at(which, t), pieces.shear_at(which, t)),
        lambda t: trace.put(t, "t", kind=Kind.PLAIN, inexact=True),
        _NEWTON_STEPS,
    )


def show_sections(frame: Frame, pieces: Pieces, axial: Cells) -> None:
    """Answer the questions that ask for a moment, a shear or an axial force."""
    trace, topology, structure = frame.trace, frame.topology, frame.structure
    finds = [find for find in structure.finds if find.kind in ("moment", "shear", "force")]
    if not finds:
        return
    columns: dict[str, list[Any]] = {"Asks for": [], "x": [], "Answer": [], "Unit": []}
    for find in finds:
        assert find.member is not None
        member, flipped = find.member, find.reverse != topology.swapped[find.member]
        at = None if find.at is None else trace.fixed(find.at, "x", find.name)
        answer: Rule = axial[member, int(flipped)]
        if at is not None:
            answer = (
                Cells(0)
                if topology.bar[member]
                else _at_section(pieces, member, at, flipped, find.kind)
            )
        kind = Kind.VALUE if find.factor == 1 else Kind.PLAIN
        cell = trace.put(answer * find.factor, find.name, kind=kind)
        trace.results.setdefault("found", {})[find.name] = cell
        unit = find.unit or (frame.units.moment if find.kind == "moment" else frame.units.force)
        words = f"{find.kind} in {structure.end_name(member, find.reverse)}"
        for column, entry in zip(columns.values(), (words, at, cell, unit), strict=True):
            column.append(entry)
    heading = Heading(
        "sections", "Answers", "Name", notes=["A section at a load is taken just before it."]
    )
    lines = [
        (name, frame.units.length if name == "x" else "", entries)
        for name, entries in columns.items()
    ]
    by_columns(trace, heading, [find.name for find in finds], lines)


def _at_section(pieces: Pieces, member: int, at: Cells, flipped: bool, kind: str) -> Rule:
    frame, trace = pieces.frame, pieces.frame.trace
    x = frame.length[member] - at if flipped else at
    first, last = pieces.first[member], pieces.last[member]
    # Just before a load, as the question sees the member; at its very start, just after.
    early = (
        (1 if trace.value(at) == 0 else -1)
        * (-1 if flipped else 1)
        * _TINY
        * frame.topology.length[member]
    )
    piece = first + trace.value(pieces.start[first + 1 : last + 1]).searchsorted(
        trace.value(x) + early
    )
    t = trace.side_step(x - pieces.start[piece])
    trace.guard(
        lambda: maximum(-t, t - pieces.length[piece]) - _TINY,
        "A load has moved past a section that is asked for. Solve the problem again.",
    )
    return (
        pieces.shear_at(piece, t)
        if kind == "shear"
        else (-1 if flipped else 1) * pieces.moment_at(piece, t)
    )
