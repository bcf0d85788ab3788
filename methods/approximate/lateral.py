"""What the portal, cantilever and factor methods share: storey shears, and the moments so far."""

from methods.approximate.closing import close
from methods.approximate.figures import mid_hinges
from methods.approximate.loads import SIDEWAYS
from methods.approximate.storeys import Column, Storey, Storeys
from methods.approximate.unbroken import unbroken
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import END_MOMENT, STOREY_SHEAR
from methods.model.topology import Topology
from tracer.build import blank
from tracer.rules import Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Rows
from tracer.trace import Trace


def storeys_for(problem: Problem) -> Storeys:
    """The frame's storeys, if it is a building frame with side loads."""
    structure = unbroken(problem.needs("frame"))
    storeys = Storeys(Topology(structure))
    SIDEWAYS.check(structure)
    return storeys


class Lateral:
    """`moments` is by end, in the user's sign, and is filled in as the method goes."""

    def __init__(self, problem: Problem, options: Options, trace: Trace, *properties: str) -> None:
        self.frame = SIDEWAYS.frame(trace, unbroken(problem.needs("frame")), options, *properties)
        self.trace, self.topology, self.units = trace, self.frame.topology, self.frame.units
        self.storeys = Storeys(self.topology)
        for storey in self.storeys.downwards:
            if self.storeys.is_even(storey, feet=False):
                heights = self.frame.length[[column.member for column in storey.columns]]
                self.frame.given.geometry.keep_equal(heights, heights[0])
        self.moments = blank(len(self.topology.joint))
        self.shear: dict[Storey, Cells] = {}

    def inflections(self) -> str:
        """The assumption that the portal and cantilever methods both make."""
        pinned = any(column.pinned for column in self.storeys.under.values())
        return (
            "Each girder has a point of inflection at mid-span, and each column at mid-height"
            + (", or at its foot if that is pinned." if pinned else ".")
        )

    def arm(self, column: Column) -> Rule:
        """From a column's head down to its point of inflection."""
        length = self.frame.length[column.member]
        return length if column.pinned else length / 2

    def set_moments(self, member: int, first: Cells, second: Cells) -> None:
        self.moments.ids[self.topology.ends[member]] = first.ids, second.ids

    def known_at(self, joint: int) -> Rule:
        """The sum of the end moments found so far at a joint."""
        first, last = self.topology.joint.searchsorted((joint, joint + 1))
        return add(self.moments[first:last])

    def balance(self, joint: int, name: str, why: str) -> tuple[Cells, Cells]:
        """The sum of the moments so far at a joint, and the member's moment that balances it."""
        others = self.trace.put(
            self.known_at(joint), "ΣM", self.topology.joint_names[joint], why=why
        )
        wrong = {"sign not reversed when balancing the joint": others}.items
        why = "It balances the joint."
        return others, self.trace.put(-others, END_MOMENT, name, why=why, mistakes=wrong)

    def close(self, shears: dict[int, Cells]) -> None:
        """End a method that assumed hinges at mid-length, and found the shear at each."""
        self.trace.draw(lambda: mid_hinges(self.frame, self.storeys, shears))
        close(self.frame, self.moments, repeats=("end-shears", "span-moments"))

    def find_shears(self, text: str) -> dict[Storey, Cells]:
        """Begin the section of storey shears. Returns the load on each storey's floor."""
        trace, loads = self.trace, {}
        text = f"A storey's shear is the sum of the loads above it, positive to the right. {text}"
        if any(self.topology.along[member, 1] for member in self.frame.loading.member.tolist()):
            text += " A load along a column goes to its two ends as it would in a simple span."
        trace.section("Storey shears", text.strip())
        for storey in self.storeys.downwards:
            load = add(self.frame.loading.forces[0, storey.joints])
            why = "The horizontal load on the floor at the top of this storey."
            own = loads[storey] = trace.put(load, "P", storey.name, why=why)
            self.shear[storey] = trace.put(
                add([*(self.shear[above] for above in storey.carries), own]),
                STOREY_SHEAR,
                storey.name,
                why="The shear of the storey above, plus this floor's load.",
                mistakes={"loads on the floors above left out of the storey shear": own}.items,
            )
        return loads

    def shear_sheet(self, more: dict[str, str]) -> Rows:
        force = self.units.force
        heading = Heading("storey-shears", "Storey shears and moments", "Storey")
        return Rows(heading, {"Load P": force, "Shear Q": force} | more)
