"""A distribution from factors and fixed-end moments alone, with no structure behind them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.mechanics.ends import Ends
from methods.mechanics.frame import Jointed
from methods.model.book import BookNumbers
from methods.model.options import Options
from methods.model.structure import Joint, Member, Structure, Support
from methods.model.units import Units
from methods.model.vectors import X
from methods.moment_distribution.listed import distribution_for
from methods.moment_distribution.marking import offer_reader
from methods.moment_distribution.unbalance import show_remaining
from tracer.iteration import Progress, iterate
from tracer.rules import Cells
from tracer.trace import Trace


def distribute(
    book: BookNumbers, units: Units, options: Options, trace: Trace
) -> Iterator[Progress]:
    frame = Jointed(trace, _skeleton(book, units), options)
    topology, names = frame.topology, frame.topology.end_names
    topology.stiff = (
        np.array([bool(book.factors.get(n)) for n in names]) | topology.fixed[topology.node]
    )
    trace.section("Problem", "The factors and the fixed-end moments are given.", "Problem")
    frame.take_numbers(replace(book, fixed_end=dict.fromkeys(names, 0.0) | book.fixed_end))
    factors, moments = Ends(frame, options), frame.given_moments
    factors.df = Cells(frame.given_factors.ids * topology.stiff)
    trace.scale(float(abs(trace.value(moments)).max()))
    if fixed := [
        name for name, held in zip(topology.joint_names, topology.fixed, strict=True) if held
    ]:
        trace.note(f"A joint with no factors is fixed: {', '.join(fixed)}.")
    if pins := [topology.joint_names[node] for node in factors.pinned.nonzero()[0].tolist()]:
        trace.note(
            f"A joint with one factor is a pinned end, released once: {', '.join(pins)}. If the "
            "factors are from 4EI/L throughout, give --pinned-ends plain."
        )

    text = "Each joint is released and balanced, and each balance is carried to the far end."
    trace.section("Moment distribution", text, sheet="Distribution")
    titles = [("distribution", "Moment distribution")]
    table = distribution_for(factors, moments[np.newaxis], frame.couples, titles)
    table.finish((yield from iterate(trace, table, table.stop)))
    table.show(0)
    offer_reader(table)
    show_remaining("unbalance", table)
    trace.results["end_moments"] = dict(zip(names, table.moments[0], strict=True))


def _skeleton(book: BookNumbers, units: Units) -> Structure:
    """Joints and members that are joined up as the names say. They have no size or place."""
    names = list(dict.fromkeys(joint for pair in book.members for joint in pair))
    names.sort(key=lambda name: (len(name), name))
    number = {name: n for n, name in enumerate(names)}
    free = {
        near
        for a, b in book.members
        for near, far in ((a, b), (b, a))
        if book.factors.get(f"{near}-{far}")
    }
    return Structure(
        "frame",
        units,
        [Joint(name, (0.0, 0.0, 0.0)) for name in names],
        [Member(f"{a}-{b}", number[a], number[b], 1.0, X) for a, b in book.members],
        [Support(n, ("y",) if name in free else ("y", "rotation")) for name, n in number.items()],
    )
