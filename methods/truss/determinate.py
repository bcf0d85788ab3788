"""What the methods for determinate trusses share: classification, reactions and the joints."""

import numpy as np

from methods.mechanics.rank import rank
from methods.model.loads import Force
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Structure
from methods.truss.resolution import Resolution
from methods.working.indeterminacy import show_indeterminacy
from methods.working.trusses.layout import Layout
from methods.working.trusses.truss import Truss
from tracer.errors import HandtraceError, NotApplicable, suggest
from tracer.rules import ZERO, Cells
from tracer.table import Heading
from tracer.trace import Trace


def check_determinate(problem: Problem) -> Structure:
    structure = problem.needs("truss")
    if (spare := Layout(structure).redundancy) > 0:
        raise NotApplicable(
            f"The truss is redundant: it has {spare} more unknown force{'s' * (spare > 1)} than "
            "statics can find."
        )
    return structure


def perfect_truss(trace: Trace, structure: Structure) -> Truss:
    """Write the problem and its classification."""
    truss = Truss(trace, structure)
    show_indeterminacy(trace, structure)
    trace.note(
        f"The truss is perfect: its {truss.layout.freedoms} joint equations are independent, and "
        "there are as many forces to find."
    )
    trace.results["classification"] = "perfect"
    if any(not isinstance(load, Force) for load in structure.loads):
        trace.note("Support movements, temperature and misfit put no force in a perfect truss.")
    return truss


def find_reactions(work: Resolution) -> None:
    """Write the "Reactions" section, if the whole truss's equilibrium gives them all."""
    trace, layout = work.trace, work.layout
    if len(layout.restraints) != (3 if layout.dimensions == 2 else 6):
        return
    trace.section("Reactions", "The whole truss is a free body under its loads and reactions.")
    equations = work.of_whole()
    while not work.reactions.ids.all():
        work.step(equations)
    way = "clockwise" if layout.dimensions == 2 else "by the right-hand rule"
    notes = [f"Forces are positive along the axes, and moments {way}."]
    title = "Equilibrium of the whole truss"
    work.show(Heading("support-equations", title, "Sum", work.truss.units.force, notes=notes), 0)


def find_zero_forces(work: Resolution) -> None:
    """A bar that is alone in leaving the line (or plane) of the other forces at a joint."""
    trace, layout = work.trace, work.layout
    found: dict[int, int] = {}  # the joint that shows it, by bar
    waiting = list(reversed(range(len(layout.joint_names))))
    while waiting:
        joint = waiting.pop()
        forces = [force for force, _ in layout.at_joint[joint] if force not in found]
        loads = np.eye(layout.dimensions)[work.truss.loads.ids[:, joint] != 0]
        lines = np.vstack((layout.direction[forces], loads))
        for place, bar in enumerate(forces):
            if bar < layout.bars and rank(np.delete(lines, place, axis=0)) < rank(lines):
                found[bar] = joint
                waiting += layout.ends[bar].tolist()
    why = "Nothing else at its joint could balance a force in it."
    for bar in found:
        work.known.ids[bar] = trace.put(ZERO, work.names[bar], why=why).ids
    work.zero = set(found)
    trace.results["zero_force_members"] = [layout.bar_names[bar] for bar in sorted(found)]
    where = "one line" if layout.dimensions == 2 else "one plane"
    text = f"A bar carries nothing if every other force at one of its joints lies in {where} "
    trace.section("Zero-force members", text + "that the bar leaves.")
    listed = [f"{layout.bar_names[b]} (at {layout.joint_names[j]})" for b, j in found.items()]
    trace.note(f"By inspection: {', '.join(listed) or 'none'}.")


def resolve_joints(
    work: Resolution, coefficients: Cells, options: Options, heading: Heading
) -> None:
    """Find every force that is left. `coefficients` is (axes, bars): cosines or projections."""
    layout, equations = work.layout, work.at_joints(coefficients)
    chosen, order = _chosen_order(layout, options), []
    if isinstance(options.order, str):
        work.trace.ignored["order"] = "in a truss it is a list of joints, such as C,B"

    def unknown(joint: int) -> list[int]:
        return [force for force, _ in layout.at_joint[joint] if not work.known.ids[force]]

    def ready(joint: int) -> bool:
        forces = unknown(joint)
        return 0 < len(forces) <= layout.dimensions and rank(layout.direction[forces]) == len(
            forces
        )

    near: list[int] = []
    while not work.known.ids.all():
        chosen = [joint for joint in chosen if unknown(joint)]
        joint = next(filter(ready, (*chosen[:1], *near, *range(len(equations)))), None)
        if chosen and joint not in (None, chosen[0]):
            raise HandtraceError(
                f"order: joint {layout.joint_names[chosen[0]]} cannot be solved yet: "
                f"{', '.join(work.names[force] for force in unknown(chosen[0]))} are unknown "
                f"there. Take joint {layout.joint_names[joint or 0]} before it."
            )
        if joint is None:
            work.step([each for its in equations for each in its if work.open(each)])
        else:
            bars = [force for force in unknown(joint) if force < layout.bars]
            near = sorted({*layout.ends[bars].ravel().tolist()})
            order.append(layout.joint_names[joint])
            while unknown(joint):
                work.step(equations[joint])
        work.rule_off()
    work.trace.results["joint_order"] = order
    work.show(heading, 0)


def _chosen_order(layout: Layout, options: Options) -> list[int]:
    """The joints that --order names, which are taken first."""
    if not isinstance(options.order, tuple):
        return []
    numbers = {name.casefold(): joint for joint, name in enumerate(layout.joint_names)}
    numbers |= {name: joint for joint, name in enumerate(layout.joint_names)}
    for name in options.order:
        if name not in numbers and name.casefold() not in numbers:
            raise HandtraceError(
                f'order: there is no joint "{name}". {suggest(name, layout.joint_names)}'
            )
    return [numbers[name if name in numbers else name.casefold()] for name in options.order]
