"""The sway correction: holding forces, trial sways, shear equations and superposition."""

from collections.abc import Callable, Generator, Iterator
from copy import copy
from functools import partial

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.linear import show_matrix, solve_linear
from methods.mechanics.symmetry import Mirror, is_symmetric_case
from methods.model.quantities import CORRECTION_FACTOR, END_MOMENT, HELD_MOMENT, SWAY_FORCE
from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.factors import Factors
from methods.moment_distribution.listed import distribution_for
from methods.moment_distribution.marking import offer_reader
from methods.moment_distribution.stages import WITH_SWAY
from methods.moment_distribution.trial import TrialSways
from methods.moment_distribution.unbalance import show_remaining
from methods.working.holding import holding_section, resistance, show_sway_shears
from methods.working.statics import end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, largest, scatter, total
from tracer.entries import Polynomial, Term
from tracer.iteration import Progress, iterate
from tracer.rules import ONE, Array, Cells, Rule
from tracer.table import Heading, Row, Table
from tracer.tabulate import by_columns, show

SHEET = "Sway"
_WRITTEN_OUT = 6  # more equations than this are shown only as their matrix


class SwayCorrection:
    """After `apply`, `moments` (by end) and `elastic_forces` are those of the swayed frame."""

    def __init__(self, frame: Frame, held: Distribution, mirror: Mirror | None) -> None:
        self.held, self.mirror = held, mirror
        self.frame, self.trace, self.sways = frame, frame.trace, frame.sways
        self.used_half = held.factors.half is not None
        self.moments = held.moments[0]
        self.holding: Cells | None = None
        self.props = [self.sways.name(sway) for sway in range(self.sways.count)]
        self.elastic_names = [elastic.name for elastic in self.sways.elastic]
        self.elastic_forces = blank(0)

    def apply(self) -> Iterator[Progress]:
        frame, trace = self.frame, self.trace
        show_remaining("unbalance", self.held)
        if self.sways.elastic:
            self.elastic_forces = trace.put(
                frame.elastic_stiffness * frame.held_stretch(), "F", self.elastic_names
            )
        if not self.sways.count:
            return
        self.holding = holding = holding_section(frame, self.moments, self.elastic_forces, SHEET)
        if frame.options.no_sway:
            return
        if self._needs_no_props(holding):
            trace.note(
                "No holding force is needed, as symmetry or the loads would have it: the frame "
                "does not sway."
            )
            trace.not_live.append(
                "The frame does not sway under these loads, so there are no sway tables."
            )
            trace.guard(
                lambda: largest(abs(holding) - abs(trace.value(holding))) - 10.0**-trace.decimals,
                "A holding force is now needed: the frame sways and these moments are wrong. "
                "Solve it again.",
            )
        else:
            yield from self._correct(holding)

    def _needs_no_props(self, holding: Cells) -> bool:
        """Whether the holding forces vanish, but for what the unfinished table leaves in them."""
        topology, trace = self.frame.topology, self.trace
        sizes = abs(trace.value(holding))
        scale = abs(trace.value(self.moments)).max() / topology.length.mean()
        if sizes.max() <= 1e-12 * scale:
            return True
        # Joint by joint, a symmetric frame's table is not quite symmetric when it stops.
        return (
            len(self.held.releases) > 1 or bool(self.frame.options.releases)
        ) and is_symmetric_case(self.frame, self.held.start_moments)

    def _correct(self, holding: Cells) -> Generator[Progress, None, None]:
        frame, trace, count = self.frame, self.trace, self.sways.count
        self.held.columns.check_repeats(count)
        labels = [f"Sway {number}" for number in range(1, count + 1)]
        text = (
            "Each prop in turn is moved with the joints locked, and the moments of that sway are "
            "distributed."
        )
        trace.section("Trial sways", text, SHEET)
        trial = TrialSways(frame, options := frame.options.for_sways, holding)
        factors, no_couples = self.held.factors, blank(len(frame.topology.rotates))
        half = self.mirror.half_for(trial.moments, no_couples) if self.mirror else None
        self.used_half |= half is not None
        plain = {each.pinned_ends == "plain" for each in (options, frame.options)}
        if len(plain) > 1 or (half and half.symmetric) != (factors.half and factors.half.symmetric):
            factors = Factors(frame, options, half, "sway-factors")
        else:
            factors = copy(factors)
            factors.options = options
        titles = [
            (f"sway-{n}", f"Sway {n}: prop {prop} moved") for n, prop in enumerate(self.props, 1)
        ]
        tables = distribution_for(
            factors, trial.moments, no_couples, titles, self._estimate(holding, trial)
        )
        tables.finish((yield from iterate(trace, tables, tables.stop)))
        for number in range(count):
            tables.show(number)
        trace.stages = WITH_SWAY
        offer_reader(self.held, tables, trial)

        text = "The sways are combined so that no prop is left with a force."
        trace.section("Shear equations", text, SHEET)
        shears = show_sway_shears(
            frame, "sway-shears", "Shears from the trial sways", tables.moments, labels
        )
        why = "The force at this prop that holds the trial sway."
        forces = trace.put(
            resistance(frame, shears, trial.elastic_forces), SWAY_FORCE, self.props, why=why
        )
        heading = Heading(
            "sway-forces", "Forces that hold the trial sways", "Prop", frame.units.force
        )
        matrix = show_matrix(trace, heading, Cells(forces.ids.T), self.props, labels)
        corrections = self._correction_factors(matrix, holding, labels)

        trace.section(
            "Final moments",
            "The held moments, plus each trial sway times its correction factor.",
            SHEET,
        )
        self._superpose(tables.moments, corrections)
        if self.sways.elastic:
            self.elastic_forces = trace.put(
                self.elastic_forces + total(corrections[:, None] * trial.elastic_forces, axis=0),
                "F",
                self.elastic_names,
            )
        show_remaining("sway-unbalance", tables, corrections)

    def _estimate(self, holding: Cells, trial: TrialSways) -> Callable[[Array], Array]:
        """The correction factors that unfinished tables suggest: large ones need more cycles."""
        frame, topology, count = self.frame, self.frame.topology, self.sways.count
        chord = (
            -frame.clockwise
            * (frame.plain.drift[:count] / topology.length)[:, topology.member]
            * ~topology.is_spring
        )
        elastic = frame.plain.stretch[:count] @ self.trace.value(trial.elastic_forces).T
        right = self.trace.value(holding)

        def estimate(totals: Array) -> Array:
            try:
                return np.linalg.solve(chord @ totals.T + elastic, right)
            except np.linalg.LinAlgError:
                return np.full(count, 1e15)

        return estimate

    def _correction_factors(self, matrix: Cells, holding: Cells, labels: list[str]) -> Cells:
        trace, count = self.trace, self.sways.count
        names = [f"c{number}" for number in range(1, count + 1)]
        if count <= _WRITTEN_OUT:
            equations = [
                Polynomial(
                    [
                        Term(holding[prop]),
                        *(Term(matrix[prop, n], ((c, 1),)) for n, c in enumerate(names)),
                    ],
                    suffix=" = 0",
                )
                for prop in range(count)
            ]
            heading = Heading("shear-equations", "Shear equations", "Prop", role="check")
            by_columns(trace, heading, self.props, [("Equation", "", equations)])
        corrections = solve_linear(
            trace, matrix, trace.side_step(-holding), names, id="sway", kind=Kind.CORRECTION
        )
        for step in map(trace.step_of, corrections.ids.tolist()):
            step.symbol = CORRECTION_FACTOR.written(step.symbol)
            step.mistakes = partial(_wrong_factors, step.rule)
        by_columns(
            trace,
            Heading("correction-factors", "Correction factors", "Table"),
            labels,
            [("c", "", corrections)],
        )
        trace.results["correction_factors"] = corrections
        return corrections

    def _superpose(self, sway_moments: Cells, corrections: Cells) -> None:
        frame, topology, trace = self.frame, self.frame.topology, self.trace
        ends = np.flatnonzero(~topology.of_bar)
        heading, names = end_heading(
            frame, ends, "final-moments", "Superposition", frame.units.moment
        )
        held = trace.put(self.moments[ends], HELD_MOMENT, names)
        product = corrections[:, None] * sway_moments[:, ends]
        scaled = trace.put(
            product, "cM", names, mistakes=lambda: [("sign of the correction factor", -product)]
        )

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield "sway ignored", held
            yield "sign of the correction factor", held - total(scaled, axis=0)

        final = trace.put(
            held + total(scaled, axis=0),
            END_MOMENT,
            names,
            why="The sum of the column.",
            mistakes=mistakes,
        )
        rows = [
            Row("Held"),
            *(Row(f"c{n} × Sway {n}") for n in range(1, len(scaled) + 1)),
            Row("Final", "final", style="total"),
        ]
        show(
            trace,
            Table(heading, names, rows, np.vstack((held.ids, scaled.ids, final.ids))),
            fresh=True,
        )
        self.moments = scatter(final, ends, len(topology.joint))


def _wrong_factors(right: Rule) -> Iterator[tuple[str, Rule]]:
    yield "sign of the correction factor", -right
    yield "no shear equation: the trial sway is added as it stands", ONE
    yield "the correction factor upside down", 1 / right
