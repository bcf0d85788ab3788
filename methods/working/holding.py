"""The forces at the props of a frame that is held against sway."""

import numpy as np

from methods.drawing import sway_shapes
from methods.mechanics.frame import Frame
from methods.model.quantities import HOLDING_FORCE, SHEAR
from tracer.build import blank, scatter
from tracer.rules import Cells, Rule
from tracer.table import Heading, Row, Table
from tracer.tabulate import by_columns, show


def show_sway_shears(frame: Frame, id: str, title: str, moments: Cells, labels: list[str]) -> Cells:
    """(cases, members): the shear from end moments in each member that a sway turns."""
    topology, trace = frame.topology, frame.trace
    swaying = np.flatnonzero(frame.sways.drift[: frame.sways.count].any(axis=0))
    names = [topology.member_names[member] for member in swaying.tolist()]
    why = "The shear that the member's end moments cause."
    shears = trace.put(frame.moment_shears(moments, swaying), SHEAR, names, why=why)
    if names:
        notes = ["Shear = -(sum of the clockwise end moments) / L."]
        heading = Heading(id, title, "Member", frame.units.force, notes=notes)
        show(trace, Table(heading, labels, [Row(name) for name in names], shears.ids.T), fresh=True)
    return scatter(shears, swaying, len(topology.length))


def resistance(frame: Frame, shears: Cells, elastic: Cells) -> Rule:
    """By sway, the force with which members, springs and bars resist it."""
    sways = frame.sways
    return frame.along_sways(sways.drift, shears) + frame.along_sways(sways.stretch, elastic)


def holding_section(frame: Frame, moments: Cells, elastic_forces: Cells, sheet: str) -> Cells:
    """Write the "Holding forces" section from the held frame's moments, by end."""
    trace, count = frame.trace, frame.sways.count
    props = [frame.sways.name(sway) for sway in range(count)]
    text = (
        "Props hold the joints where they could sway. Each takes what the members' shears leave "
        "of the loads."
    )
    trace.section("Holding forces", text, sheet)
    trace.draw(lambda: sway_shapes(frame))
    shears = show_sway_shears(
        frame, "held-shears", "Shears from the end moments", moments[np.newaxis], ["Held"]
    )
    why = (
        "The loads along this sway, with span loads shared between their joints as on simple "
        "supports."
    )
    loads = trace.put(frame.load_work(), "W", props, why=why)
    resisting = blank(count) + resistance(frame, shears[0], elastic_forces)
    resisted = trace.put(resisting, "S", props, why="The shears along this sway.")
    holding = trace.put(
        resisted - loads, HOLDING_FORCE, props, why="The force that the prop puts on the frame."
    )
    notes = ["Forces are positive to the right or upwards, as the prop's axis is x or y."]
    heading = Heading("holding-forces", "Holding forces", "Prop", frame.units.force, notes=notes)
    columns = [("Resisted", "", resisted), ("Loads", "", loads), ("Holding force", "", holding)]
    by_columns(trace, heading, props, columns)
    trace.results["holding_forces"] = dict(zip(props, holding, strict=True))
    if frame.options.no_sway:
        trace.note("The joints are taken as held, so these forces are needed beside the reactions.")
    return holding
