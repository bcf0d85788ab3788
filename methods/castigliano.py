"""Castigliano's theorem: a movement is ∂U/∂P, for a load P that acts along it."""

from collections.abc import Iterator, Mapping

from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.structure import Find
from methods.working.forces.cases import Case, reaction_rows, show_reactions
from methods.working.forces.effects import Group
from methods.working.forces.ends import record
from methods.working.forces.figures import draw_origins, draw_unit_loads
from methods.working.forces.loads import Loads, without
from methods.working.forces.products import Products, Total, entries, show_group
from methods.working.forces.questions import Questions, asks_for, check_questions, turns
from methods.working.forces.real_forces import find_redundants
from methods.working.forces.released import Unknown
from methods.working.forces.symbolic import derivatives, put_in, with_symbols
from methods.working.stages import DEFLECTIONS
from tracer.arithmetic import Kind
from tracer.entries import Polynomial, Term
from tracer.iteration import Progress
from tracer.rules import ZERO, Rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

STAGES = DEFLECTIONS


def check(problem: Problem, options: Options) -> None:
    check_questions(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    questions = Questions(trace, problem.needs("frame", "truss", "grid"), options)
    analysis, finds = questions.analysis, questions.movements
    redundants = yield from find_redundants(analysis)
    trace.section("Reactions", "", "Castigliano")
    trace.draw(lambda: draw_origins(analysis))
    real = analysis.real(redundants)
    analysis.show_reactions("reactions", "Reactions", {"Real loads": real})
    totals = []
    for number, (find, loads) in enumerate(zip(finds, analysis.unit_loads, strict=True), 1):
        dummy = _Dummy(questions, find, loads, redundants, f"-{number}" if len(finds) > 1 else "")
        totals.append([total for group in analysis.groups for total in dummy.table(group)])
    if finds:
        questions.add_up(totals)
    questions.show_answers(real)
    record(analysis, real)


class _Dummy:
    """One movement's section. A real load that acts along it stands in as P; else P is zero."""

    def __init__(
        self,
        questions: Questions,
        find: Find,
        unit: Loads,
        redundants: Mapping[Unknown, Rule],
        suffix: str,
    ) -> None:
        self.analysis = analysis = questions.analysis
        self.trace, self.suffix, self.unit = analysis.trace, suffix, questions.unit(find)
        self.symbol = symbol = "Q" if turns(find) else "P"
        self.size = analysis.usual(couple=turns(find))
        others, value = without(analysis.geometry, analysis.loads, unit)
        what = "couple" if turns(find) else "pair of forces" if find.other is not None else "force"
        text = (
            f"A dummy {what} {symbol} is added, and set to zero after differentiating."
            if value is ZERO
            else f"The {what} that acts there is called {symbol}, and is given its value after "
            "differentiating."
        )
        if analysis.choice.released:
            text += " The redundants keep their values, since U is least with respect to them."
        title = f"{find.name}: {asks_for(analysis.structure, find)}"
        self.trace.section(title, text, "Castigliano")
        self.trace.draw(lambda: draw_unit_loads(analysis, [find], symbol))
        self.value: Rule = ZERO
        if value is not ZERO:
            cell = self.value = self.trace.put(value, symbol, kind=Kind.PLAIN)
            heading = Heading(f"load{suffix}", f"The load called {symbol}", "Load", role="data")
            its = analysis.units.of(1, int(turns(find)))
            by_columns(self.trace, heading, [symbol], [("Value", its, [cell])])
        self.rest, self.part = Case(analysis.bodies, others, redundants), analysis.virtual("", unit)
        unknowns = reaction_rows([self.rest, self.part])
        forces = [self._reaction(unknown) for unknown in unknowns]
        show_reactions(
            analysis.bodies,
            f"dummy-reactions{suffix}",
            f"Reactions with {symbol}",
            unknowns,
            [("Reaction", forces)],
            analysis.options.sign,
        )

    def _reaction(self, unknown: Unknown) -> Polynomial:
        share = self.part.cell(unknown)
        over = self.analysis.sums.denominator(share)
        with_load = Term(share, ((self.symbol, 1),), None, self.size, over)
        return Polynomial([Term(self.rest.cell(unknown)), with_load])

    def table(self, group: Group) -> Iterator[Total]:
        sums, symbol, lead = self.analysis.sums, self.symbol, self.analysis.lead(group)
        columns = list(lead.columns)
        for effect in group.effects:
            letter, unit = effect.differentiated, effect.term_unit(self.unit)
            name, parts = f"∂{letter}/∂{symbol}", group.curves(effect, self.part)
            slopes, forces = derivatives(sums, parts, name, group.labels), lead.imposed
            if effect.imposed:
                columns.append((name, "", entries(slopes)))
            else:
                rows = list(zip(group.curves(effect, self.rest), parts, group.labels, strict=True))
                forces = [put_in(sums, a, b, self.value, letter, label) for a, b, label in rows]
                at = f"{symbol} = 0" if self.value is ZERO else f"{symbol} put in"
                columns += [
                    (
                        group.heading(letter),
                        effect.unit,
                        [with_symbols(a, [(symbol, self.size, b)]) for a, b, _ in rows],
                    ),
                    (name, "", entries(slopes)),
                    (f"{letter}, {at}", effect.unit, entries(forces)),
                ]
            products = Products(
                lead,
                effect,
                (forces, slopes),
                effect.product.format(letter, f"({name})"),
                rounded=bool(effect.over),
            )
            columns += products.columns(unit)
            yield products.total
        show_group(self.trace, group, columns, id=group.id + self.suffix)
