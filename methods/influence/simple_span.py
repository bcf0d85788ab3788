"""A simply supported span: envelopes in closed form, absolute maxima and the equivalent load."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from methods.influence.extremes import SHEET
from methods.influence.line import leeway
from methods.influence.loads import Loads
from methods.influence.roots import MOVED
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import clip, if_less, largest, maximum, minimum, smallest, stack, total
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_CHECKED_WHEELS = 6  # up to here a workbook can try every group of wheels for itself


class Wheel(NamedTuple):
    load: Cells
    distance: Rule  # from the section
    ahead: bool  # on the side that is loaded for the worst shear


def _shortened(length: Rule, distance: Rule) -> Rule:
    """From a wheel to the support that lies `length` from the section; zero once it is past."""
    return length if distance is ZERO else if_less(distance, length, length - distance, ZERO)


class SimpleSpan:
    def __init__(self, span: Cells, loads: Loads) -> None:
        self.trace, self.L, self.loads, self.units = loads.trace, span, loads, loads.units
        # A patch, placed for each section in turn, bends the span as this load over all of it.
        covered = minimum(loads.length, span)
        spread = loads.udl * covered * (2 * span - covered) / span**2 if loads.length else loads.udl
        self.uniform = self.trace.side_step(spread + loads.dead, "q")
        self.count = len(loads.names)

    def moment(self, x: Cells) -> Rule:
        """The largest moment at a section: one wheel stands on it."""
        L = self.L
        trials = (
            add(
                load * _shortened(L - x, e) * x if ahead else load * _shortened(x, e) * (L - x)
                for load, e, ahead in wheels
            )
            / L
            for wheels in self.beyond(1)
        )
        return self._worst(trials, "M") + self.uniform * x * (L - x) / 2

    def _worst(self, trials: Iterable[Rule], symbol: str) -> Rule:
        """The largest of the wheels' effects, which come in the order of `beyond`."""
        names = [f"{name}{' turned' * way}" for way in self.loads.ways for name in self.loads.names]
        each = [
            self.trace.put(effect, symbol, name, kind=Kind.PLAIN)
            for effect, name in zip(trials, names, strict=True)
        ]
        if len(each) > 1:
            return maximum(*map(self.trace.keep_name, each))
        return add(each)

    def beyond(self, side: int) -> Iterator[list[Wheel]]:
        """The train with each wheel in turn just to one side of a section: 1 right, -1 left."""
        for way in self.loads.ways:
            offsets, order = self.loads.offsets[way], side * (-1 if way else 1)
            for k in range(self.count):
                wheels = []
                for i, load in enumerate(self.loads.wheels):
                    ahead = (i - k) * order >= 0
                    apart = ZERO if i == k else side * (offsets[i] - offsets[k])
                    wheels.append(Wheel(load, apart if ahead else -apart, ahead))
                yield wheels

    def wheels_shear(self, z: Rule, wheels: list[Wheel]) -> Rule:
        L = self.L
        return add(
            load * (_shortened(z, e) if ahead else -_shortened(L - z, e)) / L
            for load, e, ahead in wheels
        )

    def spread_shear(self, z: Rule) -> Rule:
        loads = self.loads
        covered = minimum(loads.length, z) if loads.length else z
        return loads.udl * covered * (z - covered / 2) / self.L + loads.dead * (z - self.L / 2)

    def shear(self, z: Rule, side: int) -> Rule:
        """`side` times the worst shear at z from the support on that side, with z loaded."""
        trials = (self.wheels_shear(z, wheels) for wheels in self.beyond(side))
        return self._worst(trials, "V") + self.spread_shear(z)

    def _groups(self) -> Iterator[tuple[int, int, int]]:
        """A wheel, with the first and the last of those on the span."""
        for wheel in range(self.count):
            for first in range(wheel + 1):
                yield from ((wheel, first, last) for last in range(wheel, self.count))

    def _resultant(self, first: int, last: int) -> Rule:
        return total(self.loads.wheels[first : last + 1])

    def _offset(self, wheel: int, first: int, last: int, resultant: Rule) -> Rule:
        loads, offsets = self.loads.wheels, self.loads.offsets[0]
        others = (n for n in range(first, last + 1) if n != wheel)
        return add(loads[n] * (offsets[n] - offsets[wheel]) for n in others) / resultant

    def _section(self, resultant: Rule, offset: Rule) -> Rule:
        if not self.uniform:
            return (self.L - offset) / 2
        return self.L / 2 - resultant * offset / (2 * resultant + self.uniform * self.L)

    def _under(self, wheel: int, first: int, resultant: Rule, offset: Rule, x: Rule) -> Rule:
        loads, offsets, L = self.loads.wheels, self.loads.offsets[0], self.L
        left = add(loads[n] * (offsets[wheel] - offsets[n]) for n in range(first, wheel))
        return resultant * (L - x - offset) / L * x - left + self.uniform * x * (L - x) / 2

    def _standing(self) -> Iterator[tuple[int, int, int]]:
        """The groups whose best position leaves just their own wheels on the span."""
        value = self.trace.value
        L, q, loads, d = map(
            value, (self.L, self.uniform, self.loads.wheels, self.loads.offsets[0])
        )
        for wheel, first, last in self._groups():
            if d[last] - d[first] > L:
                continue
            own = slice(first, last + 1)
            x = L / 2 - loads[own] @ (d[own] - d[wheel]) / (2 * loads[own].sum() + q * L)
            at = x + d - d[wheel]
            on = -leeway(L) <= at[first] and at[last] <= L + leeway(L)
            if on and (at[:first] <= leeway(L)).all() and (at[last + 1 :] >= L - leeway(L)).all():
                yield wheel, first, last

    def _wheel_by_wheel(self) -> tuple[Cells, Cells]:
        trace, names, units = self.trace, self.loads.names, self.units
        rows, labels, on_span = [], [], []
        for wheel, first, last in self._standing():
            of = names[wheel]
            R = trace.put(self._resultant(first, last), "R", of, why="The wheels on the span.")
            why = "From the wheel to the resultant, to the right."
            e = trace.put(self._offset(wheel, first, last, R), "e", of, kind=Kind.FACTOR, why=why)
            why = "Where the moment under this wheel is stationary."
            x = trace.put(self._section(R, e), POSITION, of, kind=Kind.FACTOR, why=why)
            why = "The left reaction times x, less the moments of the loads on the left."
            rows.append(
                stack((R, e, x, trace.put(self._under(wheel, first, R, e, x), "M", of, why=why)))
            )
            labels.append(of)
            on_span.append(names[first] + f" to {names[last]}" * (last > first))
        R, e, x, moments = Cells(stack(rows).ids.T)
        note = "The middle of the span lies halfway between the wheel and the resultant."
        if self.uniform:
            note = (
                "The uniform load q draws the section towards the middle: x = L/2 - Re/(2R + qL)."
            )
        columns: list[Column] = [
            ("On the span", "", on_span),
            ("Resultant R", units.force, R),
            ("Offset e", units.length, e),
            ("x", units.length, x),
            ("Moment", units.moment, moments),
        ]
        heading = Heading("wheel-moments", "Largest moment under each wheel", "Under", notes=[note])
        by_columns(trace, heading, labels, columns)
        return x, moments

    def _guard(self, best: Cells) -> None:
        if self.count > _CHECKED_WHEELS:
            message = "The wheels on the span were chosen for the first inputs. Solve it again."
            self.loads.guard_unchanged([self.L, self.uniform], message)
            return
        rounding = 10.0 ** -(self.trace.arithmetic.decimals or 0) * self.trace.arithmetic.rounds
        slack = 1e-3 if rounding else 1e-9

        def watch(wheel: int, first: int, last: int) -> None:
            def beaten() -> Rule:
                R = self._resultant(first, last)
                e = self._offset(wheel, first, last, R)
                x = clip(self._section(R, e), 0, self.L)
                return self._under(wheel, first, R, e, x) - best * (1 + slack) - rounding

            self.trace.guard(beaten, MOVED)

        for group in self._groups():
            watch(*group)

    def show_absolute(self) -> tuple[Cells, Cells]:
        """Write the absolute maxima, and return the moment and the size of the shear."""
        trace, L, units = self.trace, self.L, self.units
        text = "The largest moment and shear at any section of the span."
        trace.section("Absolute maxima", text, SHEET)
        if self.count:
            places, moments = self._wheel_by_wheel()
            moment = trace.put(largest(moments), "Mmax", why="The largest under any wheel.")
            noise = leeway(float(trace.value(moment)))
            place: Rule = smallest(if_less(moment - moments, noise, places, L))
            self._guard(moment)
        else:
            why = "At midspan, with the load placed evenly about it."
            moment, place = trace.put(self.uniform * L**2 / 8, "Mmax", why=why), L / 2
        x = trace.put(place, POSITION, "Mmax", kind=Kind.FACTOR, why="Where it acts.")
        why = "The worst of the shears beside the support, with each wheel there in turn."
        why = why if self.count else "Beside the support, with the load as close as it can be."
        left = trace.put(self.shear(L, 1), "V", "left end", why=why)
        right = trace.put(-self.shear(L, -1), "V", "right end", why=why)
        by_columns(
            trace,
            Heading("absolute", "Absolute maxima", "Quantity"),
            ["Moment", "Shear at the left end", "Shear at the right end"],
            [
                ("Value", "", [moment, left, right]),
                ("Unit", "", [units.moment, units.force, units.force]),
                ("At x", units.length, [x]),
            ],
        )
        noise = leeway(float(trace.value(left)))
        shear, at = (
            trace.side_step(if_less(left + noise, -right, a, b))
            for a, b in ((right, left), (L, ZERO))
        )
        trace.results["absolute_max_moment"] = {"value": moment, "x": x}
        trace.results["absolute_max_shear"] = {"value": shear, "x": at}
        return moment, trace.side_step(maximum(left, -right), "Vmax")

    def show_equivalent(self, moment: Cells, shear: Cells, section: Rule | None) -> None:
        """`section` is the uniform load that gives the largest moment at the section asked for."""
        rules = {
            "moment": ("Absolute maximum moment", "8M/L²", 8 * moment / self.L**2),
            "shear": ("Absolute maximum shear", "2V/L", 2 * shear / self.L),
        }
        if section is not None:
            rules["section"] = ("Largest moment at the section", "M/area", section)
        why = "The uniform load over the whole span that has the same effect."
        cells = {
            key: self.trace.put(load - self.loads.dead, "we", key, kind=Kind.FINE, why=why)
            for key, (_, _, load) in rules.items()
        }
        less = " - g" * bool(self.loads.dead)
        by_columns(
            self.trace,
            Heading("equivalent-udl", "Equivalent uniform live load", "For the same"),
            [label for label, _, _ in rules.values()],
            [
                ("Formula", "", [formula + less for _, formula, _ in rules.values()]),
                ("Load", self.units.of(1, -1), list(cells.values())),
            ],
        )
        self.trace.results["equivalent_udl"] = cells
