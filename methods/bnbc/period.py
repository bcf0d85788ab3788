"""The building's period: by method A from its height, or by method B from its deflections."""

from fractions import Fraction

from methods.bnbc.levels import Levels
from methods.bnbc.model import Coefficient, Earthquake
from methods.bnbc.steps import Steps
from tracer.arithmetic import Kind
from tracer.build import blank, join, minimum, sqrt, total
from tracer.rules import PI, Cells
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

GRAVITY = 9.81  # m/s²
MOST_OVER_A = 1.4


class Period:
    def __init__(
        self, quake: Earthquake, levels: Levels, data: dict[str, Cells], weights: Cells
    ) -> None:
        self.quake, self.levels, self.given, self.weights = quake, levels, data, weights
        self.trace, self.steps = levels.trace, Steps(levels.trace)
        self.by_level: list[tuple[str, str, Cells]] = []  # more columns for the table of storeys
        if quake.deflections:
            self.forces, self.deflections = (
                join((blank(1), self.trace.input(values, symbol, levels.names[1:])))
                for symbol, values in (("f", quake.forces), ("δ", quake.deflections))
            )
            self.by_level = [
                ("Trial force f", levels.units.force, self.forces),
                ("Deflection δ", levels.units.length, self.deflections),
            ]

    @staticmethod
    def data(quake: Earthquake) -> dict[str, tuple[str, Coefficient]]:
        """The period's rows in the table of data."""
        data = {"Ct": ("Period coefficient, for metres", quake.Ct)} if quake.Ct else {}
        if quake.period is not None:
            data["TB"] = ("Period (s)", Coefficient(quake.period))
        return data

    def find(self) -> Cells:
        quake, steps = self.quake, self.steps
        walls = self._given_walls() if quake.walls else None
        if quake.Ct is None and walls is None:
            return self.given["TB"]
        twice = quake.period is not None or bool(quake.deflections)
        text = "Method A finds the period from the roof's height, in metres."
        text += f" Method B may give at most {MOST_OVER_A} times as much." * twice
        self.trace.section("Period", text)
        roof = self.levels.height[-1]
        height = steps.put(
            "hn",
            "the height of the roof",
            total(self.levels.below) * quake.building.metres,
            "m",
            kind=Kind.PLAIN,
            mistakes=lambda: [("a unit conversion missed", roof)],
        )
        Ct = self._from_walls(*walls, height) if walls else self.given["Ct"]
        first = Ct * height ** Fraction(3, 4)
        period = steps.put("TA" if twice else "T", "Ct·hn^(3/4)", first, "s", kind=Kind.FACTOR)
        if twice:
            second = self._method_b() if quake.deflections else self.given["TB"]
            period = steps.put(
                "T",
                f"TB, at most {MOST_OVER_A}·TA",
                minimum(second, MOST_OVER_A * period),
                "s",
                kind=Kind.FACTOR,
                mistakes=lambda: [("the cap on method B missed", second)],
            )
        steps.show("period", "Period")
        return period

    def _given_walls(self) -> tuple[Cells, Cells]:
        trace, units, walls = self.trace, self.levels.units, self.quake.walls
        names = [f"Wall {number}" for number in range(1, len(walls) + 1)]
        areas = trace.input([wall.area for wall in walls], "Ae", names)
        lengths = trace.input([wall.length for wall in walls], "De", names)
        columns: list[Column] = [
            ("Area Ae", units.of(0, 2), areas),
            ("Length De", units.length, lengths),
        ]
        heading = Heading("walls", "Shear walls of the first storey", "Wall", role="data")
        by_columns(trace, heading, names, columns)
        return areas, lengths

    def _from_walls(self, areas: Cells, lengths: Cells, height: Cells) -> Cells:
        metres = self.quake.building.metres
        slender = minimum(lengths * metres / height, 0.9)
        effective = self.steps.put(
            "Ac",
            "ΣAe·(0.2 + (De/hn)²), with De/hn at most 0.9",
            total(areas * (0.2 + slender**2)) * metres * metres,
            "m²",
            kind=Kind.PLAIN,
        )
        return self.steps.put("Ct", "0.031/√Ac", 0.031 / sqrt(effective), kind=Kind.PLAIN)

    def _method_b(self) -> Cells:
        trace, levels, units = self.trace, self.levels, self.levels.units
        columns, sums = [], {}
        for name, unit, terms, why in (
            ("w·δ²", units.of(1, 2), self.weights * self.deflections**2, "weight times δ squared"),
            ("f·δ", units.moment, self.forces * self.deflections, "trial force times δ"),
        ):
            cells = trace.put(terms, name, levels.names, kind=Kind.PLAIN, why=f"The level's {why}.")
            columns.append((name, unit, cells))
            sums[name] = trace.put(
                total(cells), f"Σ{name}", kind=Kind.PLAIN, why="The sum over all levels."
            )
        levels.show(Heading("method-b", "Sums for method B", "Level"), columns, sums)
        ratio = sums["w·δ²"] * self.quake.building.metres / (GRAVITY * sums["f·δ"])
        formula = f"2π·√(Σw·δ²/(g·Σf·δ)), with g = {GRAVITY} m/s²"
        return self.steps.put("TB", formula, 2 * PI * sqrt(ratio), "s", kind=Kind.FACTOR)
