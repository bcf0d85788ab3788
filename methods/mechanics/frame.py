"""A plane beam or frame, checked and written into a trace, ready for any method."""

import numpy as np

from methods.mechanics.loading import Loading, gather
from methods.mechanics.members import EndConstants
from methods.mechanics.stability import check_stable
from methods.mechanics.sways import Sways
from methods.model.book import BookNumbers
from methods.model.given import Given
from methods.model.loads import Strain
from methods.model.options import Options
from methods.model.quantities import DISTRIBUTION_FACTOR, FIXED_END_MOMENT, FREE_GROWTH
from methods.model.structure import Structure
from methods.model.topology import Topology
from tracer.build import Groups, blank, scatter, stack, total
from tracer.errors import HandtraceError
from tracer.measure import Survey
from tracer.rules import ZERO, Array, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace


class Jointed:
    """All that a distribution needs of a structure. Moments have the user's sign.

    `given_factors` and `given_moments` are by end: a book's numbers, and blank where it has none.
    """

    def __init__(self, trace: Trace, structure: Structure, options: Options) -> None:
        self.trace, self.structure, self.options = trace, structure, options
        self.units, self.clockwise = structure.units, options.clockwise
        self.topology = Topology(structure)
        self.constants = EndConstants(self.topology)
        self.couples = blank(len(self.topology.node_joint))  # by node
        self.from_a_book = False
        self.given_factors = self.given_moments = blank(len(self.topology.joint))

    def take_numbers(self, book: BookNumbers) -> None:
        """Add a book's numbers to the present section, as inputs."""
        trace, names, self.from_a_book = self.trace, self.topology.end_names, True

        def inputs(numbers: dict[str, float], symbol: str) -> Cells:
            ends = [end for end, name in enumerate(names) if name in numbers]
            its = [names[end] for end in ends]
            return scatter(trace.input([numbers[n] for n in its], symbol, its), ends, len(names))

        self.given_factors = inputs(book.factors, DISTRIBUTION_FACTOR)
        self.given_moments = inputs(book.fixed_end, FIXED_END_MOMENT)
        carry, survey = inputs(book.carry_over, "COF"), Survey(trace, "")
        if carry:
            shares = zip(carry, self.constants.carry.tolist(), strict=True)
            self.constants.carry = np.array(
                [survey.measure(c, trace.value(c)) if c else usual for c, usual in shares], object
            )
        lines = stack((self.given_factors, self.given_moments, carry))
        ends = lines.ids.any(axis=0).nonzero()[0]
        headers = (("DF", ""), ("FEM", self.units.moment), ("COF", ""))
        columns = [
            (*header, line[ends]) for header, line in zip(headers, lines, strict=True) if line
        ]
        heading = Heading("given", "Numbers given for the distribution", "End", role="data")
        by_columns(trace, heading, self.topology.names_of(ends), columns)


class Frame(Jointed):
    """`propped` takes every sway as held. `properties` are further member inputs."""

    def __init__(
        self,
        trace: Trace,
        structure: Structure,
        options: Options,
        *,
        propped: bool = False,
        properties: tuple[str, ...] = (),
    ) -> None:
        super().__init__(trace, structure, options)
        self.propped, topology = propped, self.topology
        self.sways = Sways(topology)
        check_stable(topology, self.sways, propped=propped)
        bars = np.flatnonzero(topology.bar).tolist()
        wanted = {"EI": np.flatnonzero(~topology.bar).tolist(), "EA": bars}
        self.given = Given(trace, structure, wanted | dict.fromkeys(properties))
        # Choices, drawings and the matrix check take plain numbers; the working takes measures.
        self.plain = self.sways
        if self.given.geometry.slopes:
            self.topology = topology = topology.following(self.given.geometry.measured)
            self.sways = Sways(topology)
        self.length, self.EI = self.given.length, self.given.properties["EI"]
        self.loading = Loading(trace, topology, self.given)
        self.couples = self.loading.couples  # by node, in the user's sign
        if self.clockwise < 0 and self.couples:
            loaded = self.couples.ids.nonzero()[0]
            self.couples = blank(len(topology.node_joint))
            self.couples.ids[loaded] = trace.side_step(-self.loading.couples[loaded]).ids
        self.imposed = self._imposed()  # the sizes of `sways.imposed`
        self.elastic_stiffness = self._elastic_stiffness()  # of `sways.elastic`

    def _imposed(self) -> Cells:
        sizes = []
        for number in self.sways.imposed:
            load, size = self.structure.loads[number], self.given.size[number]
            if isinstance(load, Strain):
                size = self.trace.side_step(
                    self.given.growth(number), FREE_GROWTH, self.given.names[load.on]
                )
            sizes.append(size)
        for member, form in self.sways.clashes:
            parts = [
                float(share) * self.trace.value(sizes[-1 - key]) for key, share in form.items()
            ]
            if abs(sum(parts)) > 1e-9 * max(map(abs, parts)):
                raise HandtraceError(
                    f"The support movement, temperature or misfit would stretch member "
                    f"{self.given.names[member]}, and frame members are taken not to stretch. "
                    "Let a support slide, or make the member a bar (bar = true, with its EA)."
                )
        return stack(sizes)

    def _elastic_stiffness(self) -> Cells:
        cells = []
        for elastic in self.sways.elastic:
            if elastic.member is None:
                assert elastic.joint is not None
                cells.append(self.given.springs[elastic.joint, elastic.axis])
            else:
                stiffness = (
                    self.given.properties["EA"][elastic.member] / self.length[elastic.member]
                )
                cells.append(self.trace.side_step(stiffness, "k", elastic.name))
        return stack(cells)

    def held_stretch(self) -> Cells:
        """The stretch of each spring and bar from imposed movements, with the props held."""
        return self.from_imposed(
            self.sways.stretch, "stretch", [e.name for e in self.sways.elastic]
        )

    def from_imposed(self, shapes: Array, symbol: str, of: list[str]) -> Cells:
        """What the imposed movements add up to in `sways.drift`, `sways.stretch` or the like."""
        rows, columns = shapes[self.sways.count :].nonzero()
        weights = shapes[self.sways.count + rows, columns]
        return gather(self.trace, self.imposed[rows], weights, columns, len(of), symbol, of)

    def load_work(self) -> Cells:
        """By sway, the loads' force along it: their work when its prop moves one unit."""
        count = self.sways.count
        sways, joints, axes = self.sways.moves[:count].nonzero()
        names = [self.sways.name(sway) for sway in range(count)]
        weights = self.sways.moves[sways, joints, axes]
        return gather(
            self.trace, self.loading.forces[axes, joints], weights, sways, count, "W", names
        )

    def moment_shears(self, moments: Cells, members: Array) -> Rule:
        """The shear that end moments (by end, along the last axis) cause in some members."""
        ends = self.topology.ends[members]
        return (
            -self.clockwise
            * (moments[..., ends[:, 0]] + moments[..., ends[:, 1]])
            / self.length[members]
        )

    def along_sways(self, shapes: Array, cells: Cells) -> Rule:
        """By sway, the work of forces (along the last axis) through `shapes`, (sways, forces)."""
        sways, items = shapes[: self.sways.count].nonzero()
        if not len(sways):
            return ZERO
        groups = Groups(sways, self.sways.count)
        weights, forces = groups.pad(shapes[sways, items]), groups.of(cells[..., items])
        return total((weights if len(cells.shape) == 1 else weights[:, None]) * forces, axis=0)
