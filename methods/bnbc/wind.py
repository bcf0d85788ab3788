"""Wind on a flat-roofed rectangular building, level by level."""

from bisect import bisect_left

import numpy as np

from methods.bnbc import tables
from methods.bnbc.interpolation import Between
from methods.bnbc.levels import Levels, show_data
from methods.bnbc.model import Coefficient, Wind
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.stages import right_answers
from tracer.arithmetic import Kind
from tracer.build import total
from tracer.errors import HandtraceError, NotApplicable
from tracer.numbers import significant
from tracer.rules import Cells
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Column, by_columns, by_rows
from tracer.trace import Trace

_NOISE = 1e-9
_ROOM = 1.5  # the rows shown reach this many times the height, for a workbook's reader to try

STAGES = (
    Stage("Pressure coefficient", 10, ("pressure-coefficient",), "implied"),
    Stage("Pressures", 40, ("pressures",)),
    Stage("Storey forces", 35, ("storey-forces",)),
    right_answers(15, "storey_forces base_shear"),
    Stage("Storey shears", 15, ("storey-shears",), "further"),
)


def check(problem: Problem, options: Options) -> None:
    if problem.part(Wind) is None:
        raise NotApplicable("The problem has no [wind] table.")


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    wind = problem.part(Wind)
    assert wind is not None
    levels = Levels(trace, wind.building, problem.units, "Wind")
    if "seismic" in problem.keys:
        trace.note("The file's [seismic] table is not used here; --method seismic works it.")
    _Working(wind, levels).work()


class _Working:
    """Pressures are in kN/m² whatever the problem's units, as the code's formula gives them."""

    def __init__(self, wind: Wind, levels: Levels) -> None:
        self.wind, self.levels, self.trace = wind, levels, levels.trace
        self.height = levels.in_metres(levels.height, "z", levels.names)
        self._given()
        if wind.cz is None or wind.gust is None:
            self._height_table()
        if wind.cp is None:
            self._shape_table()

    def work(self) -> None:
        trace, levels, names = self.trace, self.levels, self.levels.names
        cp = self._cp() if self.wind.cp is None else self.data["Cp"]
        text = "The sustained pressure is qz = Cc·CI·Cz·Vb², and the design pressure pz = CG·Cp·qz."
        trace.section("Pressures", text)
        cz, gust = self._coefficients()
        constant, importance, speed = (self.data[symbol] for symbol in ("Cc", "CI", "Vb"))
        sustained = trace.put(
            constant * importance * cz * speed**2,
            "qz",
            names,
            kind=Kind.FACTOR,
            why="The sustained wind pressure at this height.",
            mistakes=lambda: [("importance coefficient left out", constant * cz * speed**2)],
        )
        design = trace.put(
            gust * cp * sustained,
            "pz",
            names,
            kind=Kind.FACTOR,
            why="The sustained pressure times the gust factor and the pressure coefficient.",
            mistakes=lambda: [
                ("gust factor left out", cp * sustained),
                ("Cp left out", gust * sustained),
            ],
        )
        columns = [("z", "m", self.height), ("Cz", "", cz), ("qz", "kN/m²", sustained)]
        columns += [("CG", "", gust), ("Cp", "", self._each(cp)), ("pz", "kN/m²", design)]
        if self.height is not levels.height:
            columns.insert(0, ("Height", levels.units.length, levels.height))
        levels.show(Heading("pressures", "Wind pressures", "Level"), columns)
        trace.results |= {"pressures": design, "cp": cp}
        levels.show_shears(self._forces(design))

    def _given(self) -> None:
        wind, trace, length = self.wind, self.trace, self.levels.units.length
        assert wind.building.width is not None
        data = {
            "Vb": ("Basic wind speed (km/h)", wind.speed),
            "CI": ("Importance coefficient", wind.importance),
            "Cc": ("Speed to pressure", wind.constant),
            "B": (f"Width facing the wind ({length})", Coefficient(wind.building.width)),
        }
        if wind.cp is None:
            assert wind.building.depth is not None
            data["L"] = (f"Depth along the wind ({length})", Coefficient(wind.building.depth))
        else:
            data["Cp"] = ("Pressure coefficient", Coefficient(wind.cp))
        by_level = []
        for symbol, meaning, values in (
            ("Cz", "Height and exposure coefficient", wind.cz),
            ("CG", "Gust factor", wind.gust),
        ):
            if values and len(values) == 1:
                data[symbol] = (meaning, Coefficient(values[0]))
            elif values:
                by_level.append((symbol, "", trace.input(values, symbol, self.levels.names)))
        if wind.gust is None:
            where = "once, at the roof" if wind.gust_at_roof else "at each level"
            trace.note(f"The gust factor is read {where}.")
        self.data = show_data(trace, data) | {symbol: cells for symbol, _, cells in by_level}
        self.levels.show_storeys(*by_level)

    def _height_table(self) -> None:
        trace, exposure, listed = self.trace, self.wind.exposure, tables.heights()
        assert exposure is not None
        roof = float(trace.value(self.height[-1]))
        if roof > listed[-1] + _NOISE:
            raise HandtraceError(
                f"[building] storeys: the roof is at {significant(roof)} m, and the tables of Cz "
                f"and the gust factor stop at {listed[-1]:g} m. Lower it, or give cz and gust as "
                "numbers under [wind]."
            )
        listed = listed[: max(bisect_left(listed, _ROOM * roof) + 1, 3)]
        labels = [f"{height:g} m" for height in listed]
        self.listed = {"z": trace.fixed(listed, "Listed z", labels)}
        for symbol, name in (("Cz", "height-exposure-cz"), ("CG", "gust-factor")):
            if symbol not in self.data:
                values = tables.column(name, exposure)[: len(listed)]
                self.listed[symbol] = trace.fixed(values, f"Listed {symbol}", labels)
        heading = Heading(
            "height-table",
            f"Tables 6.2.10 and 6.2.11, exposure {exposure}",
            "Row",
            notes=["The first row serves down to the ground."],
            role="data",
        )
        columns = [(key, "m" * (key == "z"), cells) for key, cells in self.listed.items()]
        by_columns(trace, heading, labels, columns)
        trace.guard(
            lambda: self.height[-1] - self.listed["z"][-1] - _NOISE,
            "The roof is now above the last row of the table of heights. Solve the problem again.",
        )
        trace.not_live.append("The exposure is fixed.")

    def _shape_table(self) -> None:
        trace, (tall, deep, values) = self.trace, tables.pressure_coefficients()
        ratio = self.data["L"] / self.data["B"]
        if trace.value(ratio) < deep[0] - _NOISE:
            raise HandtraceError(
                f"[building] depth: L/B is {significant(float(trace.value(ratio)), 3)}, and the "
                f"table of Cp begins at {deep[0]:g}. Give cp under [wind]."
            )
        trace.guard(
            lambda: deep[0] - _NOISE - ratio,
            f"L/B is now under {deep[0]:g}, where the table of Cp gives nothing.",
        )
        rows, columns = [f"h/B = {h:g}" for h in tall], [f"L/B = {d:g}" for d in deep]
        self.tall = trace.fixed(tall, "Listed h/B", [f"{h:g}" for h in tall])
        self.deep = trace.fixed(deep, "Listed L/B", [f"{d:g}" for d in deep])
        self.shapes = [
            trace.fixed(line, "Cp", [f"{h:g}, {d:g}" for d in deep])
            for h, line in zip(tall, values, strict=True)
        ]
        heading = Heading(
            "shape-table",
            "Table 6.2.15, Cp of a flat-roofed rectangular building",
            "Row",
            notes=["Past an edge of the table, the edge serves."],
            role="data",
        )
        by_rows(trace, heading, columns, list(zip(rows, self.shapes, strict=True)))

    def _cp(self) -> Cells:
        trace, width = self.trace, self.data["B"]
        text = "Cp is read between the columns of L/B, in the two rows of h/B, then between those."
        trace.section("Pressure coefficient", text)
        why = "The height over the width."
        tall = trace.put(self.levels.height[-1] / width, "h/B", kind=Kind.FACTOR, why=why)
        deep = trace.put(
            self.data["L"] / width,
            "L/B",
            kind=Kind.FACTOR,
            why="The depth over the width.",
            mistakes=lambda: [("width and depth swapped", width / self.data["L"])],
        )
        across, down = (
            Between(trace, deep, self.deep, "L/B"),
            Between(trace, tall, self.tall, "h/B"),
        )
        along = [
            trace.side_step(across.read(list(row), "Cp"), "Cp", f"h/B = {h:g}")
            for row, h in zip(self.shapes, trace.value(self.tall).tolist(), strict=True)
        ]
        why = "A straight line between the two rows of h/B."
        cp = trace.put(down.read(along, "Cp"), "Cp", kind=Kind.FACTOR, why=why)
        lines: list[Column] = [("Value", "", [tall, deep, cp])]
        heading = Heading("pressure-coefficient", "Pressure coefficient", "Symbol")
        by_columns(trace, heading, ["h/B", "L/B", "Cp"], lines)
        return cp

    def _coefficients(self) -> tuple[Cells, Cells]:
        """Cz and the gust factor, by level."""
        trace, names = self.trace, self.levels.names
        keys = ["Cz", "CG"]
        found = {key: self._each(self.data[key]) for key in keys if key in self.data}
        why = "A straight line between the table's rows below and above this height."
        if "CG" not in found and self.wind.gust_at_roof:
            roof = Between(trace, self.height[-1], self.listed["z"], "z", "roof")
            gust = roof.read(list(self.listed["CG"]), "CG")
            found["CG"] = self._each(trace.put(gust, "Gh", kind=Kind.FACTOR, why=why))
        if wanted := [key for key in keys if key not in found]:
            place = Between(trace, self.height, self.listed["z"], "z", names)
            for key in wanted:
                found[key] = self._read(place, key, why)
        return found["Cz"], found["CG"]

    def _read(self, place: Between, key: str, why: str) -> Cells:
        low, high = place.rows(list(self.listed[key]), key)
        return self.trace.put(
            place.line(low, high),
            key,
            self.levels.names,
            kind=Kind.FACTOR,
            why=why,
            mistakes=lambda: [("table read without interpolating", row) for row in (low, high)],
        )

    def _each(self, cells: Cells) -> Cells:
        return Cells(np.broadcast_to(cells.ids, len(self.levels.names)).copy())

    def _forces(self, pressure: Cells) -> Cells:
        trace, levels, names = self.trace, self.levels, self.levels.names
        units, building = levels.units, self.wind.building
        text = "Each level takes the wind on half the storey below it and half the storey above."
        trace.section("Storey forces", text)
        band = trace.put(
            (levels.below + levels.above) / 2,
            "ht",
            names,
            kind=Kind.PLAIN,
            why="Half the storey below plus half the storey above.",
            mistakes=lambda: [("a whole storey taken for half", levels.below + levels.above)],
        )
        area = trace.put(
            self.data["B"] * band * building.metres * building.metres,
            "A",
            names,
            kind=Kind.PLAIN,
            why="The width times the tributary height, in square metres.",
        )
        why = "The design pressure times the tributary area"
        why += "." if building.kilonewtons == 1 else f", changed from kN to {units.force}."
        forces = trace.put(pressure * area / building.kilonewtons, "F", names, why=why)
        base = trace.put(total(forces), "V", why="The sum of the storey forces.")
        levels.show(
            Heading("storey-forces", "Storey forces", "Level"),
            [
                ("Tributary height", units.length, band),
                ("Area", "m²", area),
                ("Force", units.force, forces),
            ],
            {"Force": base},
        )
        trace.results["base_shear"] = base
        return forces
