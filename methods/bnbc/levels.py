"""What wind and earthquake share: the building's levels, and what storey forces add up to."""

from collections.abc import Sequence

from methods.bnbc import figures
from methods.bnbc.model import Building, Coefficient
from methods.model.units import Units
from tracer.arithmetic import Kind
from tracer.build import blank, join, stack
from tracer.rules import ZERO, Cells
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

EDITION = (
    "This follows BNBC 1993, a superseded edition of the Bangladesh National Building Code. "
    "It is for teaching, not for design."
)


def level_names(storeys: int) -> list[str]:
    return ["Ground", *(f"Floor {number}" for number in range(1, storeys + 1))]


def show_data(trace: Trace, data: dict[str, tuple[str, Coefficient]]) -> dict[str, Cells]:
    """Input cells by symbol, from what each one is and its value."""
    cells = {symbol: trace.input(given.value, symbol) for symbol, (_, given) in data.items()}
    columns: list[Column] = [
        ("Meaning", "", [meaning for meaning, _ in data.values()]),
        ("Value", "", list(cells.values())),
        ("From", "", [given.source for _, given in data.values()]),
    ]
    by_columns(trace, Heading("data", "Data", "Symbol", role="data"), list(data), columns)
    return cells


class Levels:
    """Opens the "Problem" section. Arrays are by level from the ground; tables run downwards."""

    def __init__(self, trace: Trace, building: Building, units: Units, action: str) -> None:
        self.trace, self.building, self.units = trace, building, units
        self.names = level_names(len(building.storeys))
        trace.section("Problem", "", sheet="Problem")
        trace.draw(lambda: [figures.sketch(building, units, action)])
        trace.note(EDITION)
        self.below = join((blank(1), trace.input(building.storeys, "h", self.names[1:])))
        self.above = join((self.below[1:], blank(1)))
        heights = [trace.put(0, "z", self.names[0], kind=Kind.PLAIN, why="The ground.")]
        for name, storey in zip(self.names[1:], self.below[1:], strict=True):
            why = "The height of the level below, plus the storey."
            heights.append(trace.put(heights[-1] + storey, "z", name, kind=Kind.PLAIN, why=why))
        self.height = stack(heights)

    def show_storeys(self, *more: tuple[str, str, Cells]) -> None:
        heading = Heading("storeys", "Storeys", "Level", role="data")
        self.show(heading, [("Storey below", self.units.length, self.below), *more])

    def in_metres(self, length: Cells, symbol: str, of: str | Sequence[str] = "") -> Cells:
        if self.building.metres == 1:
            return length
        return self.trace.put(
            length * self.building.metres,
            f"{symbol}′",
            of,
            kind=Kind.PLAIN,
            why="The same length in metres, which the code's tables and formulas need.",
            mistakes=lambda: [("a unit conversion missed", length)],
        )

    def show(
        self,
        heading: Heading,
        columns: Sequence[tuple[str, str, Cells]],
        totals: dict[str, Cells] | None = None,
    ) -> None:
        rows: list[Row | str] = [*self.names[::-1]]
        lines = [(name, unit, list(cells[::-1])) for name, unit, cells in columns]
        if totals:
            rows.append(Row("Total", style="total"))
            for name, _, line in lines:
                line.append(totals.get(name, ZERO))
        by_columns(self.trace, heading, rows, lines)

    def show_shears(self, forces: Cells) -> None:
        """The closing section, with the results that both methods give."""
        trace, units = self.trace, self.units
        text = (
            "The shear just under a level is the sum of the forces at and above it. "
            "The overturning moment is that of the forces above it."
        )
        trace.section("Storey shears and overturning moments", text)
        shears, moments = blank(len(forces) + 1), blank(len(forces) + 1)
        for level, name in reversed(list(enumerate(self.names))):
            why = "The shear in the storey above, plus this level's force."
            shears.ids[level] = trace.put(shears[level + 1] + forces[level], "Q", name, why=why).ids
            moment = moments[level + 1] + shears[level + 1] * self.above[level]
            why = "The moment at the level above, plus the shear between them times the storey."
            moments.ids[level] = trace.put(moment, "M", name, why=why).ids
        self.show(
            Heading("storey-shears", "Storey shears and overturning moments", "Level"),
            [("Shear", units.force, shears[:-1]), ("Moment", units.moment, moments[:-1])],
        )
        trace.draw(lambda: figures.results(trace, self.building, units, forces, shears[:-1]))
        trace.results |= {
            "storey_forces": forces,
            "storey_shears": shears[:-1],
            "overturning_moments": moments[:-1],
        }
        trace.results.setdefault("base_shear", shears[0])
