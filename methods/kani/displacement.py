"""What is settled before the first cycle in each storey: its moment and displacement factors.

A storey's columns must resist its shear Q. With a reference height h, and c = h/h' for a column
of height h', that gives M'' = ν (Qh/3 + Σ c (M' + M' of the far end)), ν = -3/2 cK / Σ mc²K.
A column hinged at one end counts as 1.5 times as high, with ¾ of its K, and m = ¾.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from methods.kani.rotation import RotationFactors
from methods.kani.storeys import Storeys
from methods.mechanics.loading import gather
from methods.model.loads import SupportRotation
from methods.model.quantities import DISPLACEMENT_FACTOR, STIFFNESS, STOREY_MOMENT, STOREY_SHEAR
from tracer.arithmetic import Kind
from tracer.build import Groups, blank, join, scatter, total
from tracer.rules import Array, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_ALL = slice(None)


class DisplacementFactors:
    """A *column* here is a member in one storey; `owner` and `member` say which, by column.

    By column: `hinged`, `m`, `c` and `nu`. `c` is None where every c is 1. By storey: `height`,
    `loads` and `moment`. Springs and bars go likewise by `tie_owner` and `tie`, with `tie_factor`.
    """

    def __init__(self, rotation: RotationFactors) -> None:
        self.rotation, self.frame = rotation, rotation.frame
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        self.storeys = storeys = Storeys(frame, rotation.half)
        self.held_forces = blank(0)  # in springs and bars, from imposed movements alone
        if frame.sways.elastic:
            names = [elastic.name for elastic in frame.sways.elastic]
            self.held_forces = trace.side_step(
                frame.elastic_stiffness * frame.held_stretch(), "F0", names
            )
        pins = rotation.at_pin[topology.ends].sum(axis=1)
        self.owner, self.member = (storeys.drift * (pins < 2)).nonzero()
        self.tie_owner, self.tie = storeys.stretch.nonzero()
        self.tie_names = [frame.sways.elastic[tie].name for tie in self.tie.tolist()]
        if not storeys.count:
            return
        self.hinged: Array = pins[self.member] == 1
        self.m: Array = np.where(self.hinged, 0.75, 1.0)
        self.names = [topology.member_names[member] for member in self.member.tolist()]
        text = (
            "The columns of a storey must resist its shear. The storey moment stands for that "
            "shear, and the displacement factors share it among them."
        )
        trace.section("Storey moments and displacement factors", text, sheet="Storeys")
        self._storey_moments()
        self._factors()

    def _references(self) -> Array:
        """By storey, a member of its commonest height; the tallest of those that tie."""
        topology, chosen = self.frame.topology, []
        for drift in self.storeys.drift:
            members = np.flatnonzero(drift)
            lengths = topology.length[members].round(9).tolist()
            counts = Counter(lengths)
            commonest = max(counts, key=lambda length: (counts[length], length), default=0)
            chosen.append(members[lengths.index(commonest)] if lengths else 0)
        return np.array(chosen)

    def column_shears(self, moments: Cells, drift: Array) -> Rule:
        """By storey, the shear that end moments cause in the columns that `drift`."""
        owner, members = drift.nonzero()
        shears = self.frame.trace.side_step(self.frame.moment_shears(moments, members))
        return Groups(owner, self.storeys.count).total(shears, drift[owner, members])

    def tie_shears(self, forces: Cells) -> Rule:
        """By storey, the shear that forces in the springs and bars resist."""
        stretch = self.storeys.stretch[self.tie_owner, self.tie]
        return Groups(self.tie_owner, self.storeys.count).total(forces[self.tie], stretch)

    def _columns_start_bent(self) -> bool:
        """Whether any column has a fixed-end moment, whatever the sizes of the loads."""
        frame, topology, rotation = self.frame, self.frame.topology, self.rotation
        swaying = np.count_nonzero(self.storeys.drift, axis=0) > 0
        ends = topology.ends[swaying].ravel()
        pins = topology.node[ends[rotation.at_pin[ends]]]
        return bool(
            (swaying[frame.loading.member] & (frame.loading.downward != 0)).any()
            or frame.sways.imposed
            or frame.structure.has(SupportRotation)
            or frame.couples[pins]
            or (topology.at_nodes.sizes[pins] > 1).any()
        )

    def _storey_moments(self) -> None:
        frame, trace, storeys = self.frame, self.frame.trace, self.storeys
        names, force = storeys.names, frame.units.force
        self.reference = self._references()
        floors = frame.load_work()
        owner, props = storeys.moves.nonzero()
        above = gather(trace, floors[props], np.ones(len(props)), owner, len(names), "ΣP", names)
        parts: list[tuple[str, str, Cells]] = []
        if self._columns_start_bent():
            why = "What the columns' fixed-end moments add to the shear: their sum over the height."
            bent = trace.put(
                -self.column_shears(self.rotation.start, storeys.drift), "Qf", names, why=why
            )
            parts.append(("From FEM", force, bent))
        if frame.sways.imposed and len(self.tie):
            why = "The pull of the springs and bars before the storey moves."
            pulled = trace.put(-self.tie_shears(self.held_forces), "Qs", names, why=why)
            parts.append(("From springs", force, pulled))
        self.loads = shear = trace.put(
            above / 2 if self.rotation.half else above,
            "W" if parts else "Q",
            names,
            why="The side loads on this floor and on all that moves with it.",
            mistakes=lambda: [("loads on the floors above left out of the storey shear", floors)],
        )
        notes = ["Q is the storey shear, positive to the right."] * any(storeys.sideways)
        notes += ["The half takes half of the side loads."] * bool(self.rotation.half)
        if not all(storeys.sideways):
            notes.append(
                "A joint that can move up and down, such as "
                f"{names[storeys.sideways.index(False)]}, is worked as a storey whose columns are "
                "the beams that it bends; its Q is positive upwards."
            )
        if parts:
            notes.append("Under Loads, a load on a column is shared between its ends by statics.")
            shear = trace.put(
                sum((cells for _, _, cells in parts), start=self.loads),
                STOREY_SHEAR,
                names,
                why="The storey shear with every joint locked.",
                mistakes=lambda: [("the columns' fixed-end moments left out", self.loads)],
            )
            parts.insert(0, ("Loads", force, self.loads))
        why = "The reference height: that of most of the storey's columns."
        self.height = trace.put(frame.length[self.reference], "h", names, kind=Kind.PLAIN, why=why)
        whole = frame.clockwise * shear * self.height
        self.moment = trace.put(
            whole / 3,
            STOREY_MOMENT,
            names,
            why="A third of the storey shear times the storey's height.",
            mistakes=lambda: [
                ("Qh used for Qh/3", whole),
                ("sign of the storey moment", -whole / 3),
            ],
        )
        columns: list[Column] = [
            *parts,
            ("Q", force, shear),
            ("h", frame.units.length, self.height),
            ("Storey moment", frame.units.moment, self.moment),
        ]
        if carried := storeys.carried():
            columns.insert(0, ("Moves", "", carried))
            notes.append("Q takes the loads on all that the storey moves.")
        notes.append(f"The storey moment is {'-' * (frame.clockwise < 0)}Qh/3.")
        heading = Heading("storey-moments", "Storey shears and moments", "Storey", notes=notes)
        by_columns(trace, heading, names, columns)

    def _factors(self) -> None:
        frame, topology, trace, storeys = (
            self.frame,
            self.frame.topology,
            self.frame.trace,
            self.storeys,
        )
        rotation, owner, member, names = self.rotation, self.owner, self.member, self.names
        ends = topology.ends[member]
        # The end that is not a hinge has the column's K; the table of rotation factors may show it.
        self.stiff_end = np.where(rotation.at_pin[ends[:, 0]], ends[:, 1], ends[:, 0])
        known = Cells(rotation.k.ids[ends].max(axis=1, initial=0))
        self._k = k = trace.put(
            known + rotation.rule(self.stiff_end, rotation.coefficient * ~_either(rotation)),
            STIFFNESS.written("K"),
            names,
            kind=Kind.PLAIN,
            why="The column's stiffness: three quarters of EI/L if one end is hinged.",
            mistakes=lambda: rotation.mistakes(self.stiff_end),
        )
        unit = frame.structure.stiffness_unit(frame.units.moment)
        columns: list[tuple[str, str, Cells]] = [("K", unit, k)]
        self.c = self._height_factors(columns)
        terms = k
        if self.c is not None:
            weighted = self.m * self.c**2 * k
            title = "mc²K" if self.hinged.any() else "c²K"
            terms = trace.put(weighted, title, names, kind=Kind.PLAIN)
            columns.append((title, unit, terms))
        ties = self._tie_terms()
        owners = np.concatenate((owner, self.tie_owner))
        self._groups = Groups(owners, storeys.count)
        title = f"Σ{columns[-1][0]}"
        every = join((terms, ties))
        columns[-1] = (columns[-1][0], unit, every)
        self._sums = sums = trace.put(
            self._groups.total(every),
            title,
            storeys.names,
            kind=Kind.PLAIN,
            why="The sum over the storey.",
        )
        self.nu = trace.put(
            -1.5 * (k if self.c is None else self.c * k) / sums[owner],
            DISPLACEMENT_FACTOR,
            names,
            kind=Kind.FACTOR,
            why="This column's share of -3/2.",
            mistakes=self.factor_mistakes,
        )
        if frame.options.close_joints and self.c is None:
            last = np.array([np.flatnonzero(owner == n)[-1] for n in range(storeys.count)])
            self.nu.ids[last] = 0
            self.nu.ids[last] = trace.put(
                -1.5 - self._groups.total(self.nu),
                DISPLACEMENT_FACTOR,
                [names[column] for column in last.tolist()],
                kind=rotation.closing_kind(Kind.FACTOR),
                why="What makes the storey's factors add up to -3/2.",
            ).ids
        first = np.zeros(len(owners), dtype=bool)
        first[self._groups.items[0]] = True
        columns += [(title, unit, Cells(sums.ids[owners] * first)), ("ν", "", self.nu)]
        self.tie_factor = blank(0)
        if len(self.tie):
            self._tie_factors()
            padded = join((blank(len(owner)), self.tie_factor))
            columns.append(("φ", frame.units.of(0, -1), padded))
        self._show(owners, first, columns)

    def _height_factors(self, columns: list[tuple[str, str, Cells]]) -> Cells | None:
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        drift, length = self.storeys.drift[self.owner, self.member], topology.length[self.member]
        alike = abs(drift * topology.length[self.reference[self.owner]] / length - 1) < 1e-12
        if alike.all() and not (
            self.hinged.any() or len(self.tie) or frame.given.geometry.by_spans
        ):
            reference = frame.length[self.reference[self.owner]]
            frame.given.geometry.keep_equal(frame.length[self.member], reference)
            return None
        height = trace.put(
            np.where(self.hinged, 1.5, 1.0) * frame.length[self.member],
            "h'",
            self.names,
            kind=Kind.PLAIN,
            why="The column's height, and half as much again if one end is hinged.",
        )
        ratio = drift * self.height[self.owner] / height
        c = trace.put(
            ratio,
            "c",
            self.names,
            kind=Kind.FACTOR,
            why="The storey's height over the column's; negative if the sway turns it backwards.",
            mistakes=lambda: [("h'/h used for h/h'", drift * height / self.height[self.owner])],
        )
        columns += [("h'", frame.units.length, height), ("c", "", c)]
        return c

    def _tie_terms(self) -> Cells:
        """What each spring or bar adds to its storey's sum: as much as a column as stiff."""
        if not len(self.tie):
            return blank(0)
        frame = self.frame
        self._arm = self.storeys.stretch[self.tie_owner, self.tie] * self.height[self.tie_owner]
        return frame.trace.put(
            frame.elastic_stiffness[self.tie] * self._arm**2 / 12,
            "c²K",
            self.tie_names,
            kind=Kind.PLAIN,
            why="The K of a column that would resist the sway as stiffly.",
        )

    def _tie_factors(self) -> None:
        frame = self.frame
        stiffness = frame.clockwise * frame.elastic_stiffness[self.tie]
        self.tie_factor = frame.trace.put(
            stiffness * self._arm / (4 * self._sums[self.tie_owner]),
            "φ",
            self.tie_names,
            kind=Kind.PLAIN,
            why="The force in it for each unit of the storey's sum of moments.",
        )

    def _show(self, owners: Array, first: Array, columns: list[tuple[str, str, Cells]]) -> None:
        order = owners.argsort(kind="stable")
        names = [*self.names, *self.tie_names]
        storeys = zip(owners[order].tolist(), first[order].tolist(), strict=True)
        lines: list[Column] = [
            ("Storey", "", [self.storeys.names[n] if opens else "" for n, opens in storeys])
        ]
        for title, unit, cells in columns:
            padded = scatter(cells, slice(len(cells)), len(owners))
            lines.append((title, unit, padded[order]))
        if self.c is None:
            notes = ["ν = -3/2 K/ΣK, so the factors of a storey add up to -3/2."]
        elif self.hinged.any():
            notes = [
                "c = h/h' and ν = -3/2 cK/Σmc²K. A column hinged at one end has ¾ of its K, "
                "h' = 1.5 times its height and m = ¾; any other has m = 1."
            ]
        else:
            notes = ["c = h/h', where h' is the column's own height, and ν = -3/2 cK/Σc²K."]
        if len(self.tie):
            notes.append(
                "A spring or bar of stiffness k, stretched s by a unit of sway, adds k(sh)²/12 to "
                "the sum. Its tension is φ times the bracket that ν multiplies."
            )
        heading = Heading("displacement-factors", "Displacement factors", "Column", notes=notes)
        by_columns(self.frame.trace, heading, [names[n] for n in order.tolist()], lines)

    def factor_mistakes(self, of: Array | slice = _ALL) -> Iterator[tuple[str, Rule]]:
        k, owner = self._k[of], self.owner[of]
        share = (k if self.c is None else self.c[of] * k) / self._sums[owner]
        yield "-3/2 dropped from the displacement factor", share
        yield "3/2 dropped from the displacement factor", -share
        yield "-1/2 used for -3/2 in the displacement factor", -0.5 * share
        yield "sign of the displacement factor", 1.5 * share
        if self.c is not None and not len(self.tie):
            alike = total(self._groups.of(self._k)[:, owner], axis=0)
            yield "the columns' unequal heights ignored", -1.5 * k / alike


def _either(rotation: RotationFactors) -> Array:
    """By end, whether the member's K is in the table of rotation factors."""
    listed: Array = rotation.k.ids != 0
    return listed | listed[rotation.frame.topology.far]
