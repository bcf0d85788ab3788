"""The strain energy of a structure, member by member, and the movement under a single load."""

from collections.abc import Sequence

from methods.energy.lines import Lines
from methods.mechanics.equilibrium import Action
from methods.working.forces.cases import Case
from methods.working.forces.effects import Effect, Group, common_terms
from methods.working.forces.loads import without
from methods.working.forces.products import Products, entries, show_group
from methods.working.forces.questions import Questions
from tracer.arithmetic import Kind
from tracer.build import sqrt
from tracer.rules import ZERO, Cells, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns

_KINDS = ("axial", "shear", "bending", "torsion", "springs")


class Stored:
    """Writes the integrals and the table of energies, and sets `total`."""

    def __init__(self, questions: Questions, real: Case) -> None:
        self.questions, self.analysis, self.real = questions, questions.analysis, real
        self.trace, self.structure = self.analysis.trace, self.analysis.structure
        # By kind of energy and by member or spring, its parts.
        self._parts: dict[str, dict[str, list[Cells]]] = {}
        self._acting: dict[Effect, Group] = {}
        text = "Each force stores half of its square over the stiffness, along each member."
        self.trace.section("Strain energy", text)
        for group in self.analysis.groups:
            if not group.effects[0].imposed:
                self._integrate(group)
        self.over = common_terms(self.structure, self._acting, "stores energy beside the members")
        self.unit = self._unit(self.analysis.units.moment)
        self.total = self._add_up()

    def _unit(self, real: str) -> str:
        return f"× 1/{self.over}" if self.over else real

    def _integrate(self, group: Group) -> None:
        lead = self.analysis.lead(group)
        names = [self.structure.members[member].name for member in group.members]
        columns = list(lead.columns)
        for effect in group.effects:
            curves, letter = group.curves(effect, self.real), effect.real
            if any(curves):
                self._acting[effect] = group
            name = effect.product.replace("{0}·{1}", f"{letter}²").replace("/", "/2")
            energies = Products(lead, effect, (curves, curves), name, half=True)
            columns.append((group.heading(letter), effect.unit, entries(curves)))
            columns.append((name, effect.term_unit(self.analysis.units.moment), energies.cells))
            parts = self._parts.setdefault(effect.name.replace("bars", "axial"), {})
            for owner, cell in zip(names or group.labels, energies.cells, strict=True):
                parts.setdefault(owner, []).append(cell)
        show_group(self.trace, group, columns)

    def _add_up(self) -> Cells:
        put, kinds = self.trace.put, [kind for kind in _KINDS if kind in self._parts]
        owners = [member.name for member in self.structure.members]
        owners += self._parts.get("springs", {})
        columns: dict[str, list[Cells]] = {}
        for kind in kinds:
            parts = self._parts[kind]
            cells = [
                put(add(parts[name]), f"U {kind}", name, kind=Kind.PLAIN) if name in parts else ZERO
                for name in owners
            ]
            columns[kind] = [*cells, put(add(cells), f"U {kind}", kind=Kind.PLAIN)]
        sums = columns[kinds[0]]
        if len(kinds) > 1:
            rows = zip(*columns.values(), strict=True)
            names = [*owners, ""]
            sums = columns["all"] = [
                put(add(row), "U", name, kind=Kind.PLAIN)
                for row, name in zip(rows, names, strict=True)
            ]
        notes = []
        if self.structure.kind == "frame" and not {"axial", "shear"} <= set(kinds):
            notes = [
                "Frame members store axial and shear energy with --axial-terms and --shear-terms."
            ]
        heading = Heading("energy", "Strain energy by member", "Member", self.unit, notes=notes)
        lines: list[Column] = [(kind.capitalize(), "", cells) for kind, cells in columns.items()]
        by_columns(self.trace, heading, [*owners, Row("Total", "total", style="total")], lines)
        self.trace.results["strain_energy"] = {kind: columns[kind][-1] for kind in kinds} | {
            "total": sums[-1],
            "members": dict(zip(owners, sums, strict=False)),
        }
        return sums[-1]

    def movement_under(self, parts: Sequence[Action]) -> tuple[Cells, Cells]:
        """The size of the one load that has these components, and its movement by work = energy.

        It also answers each question that asks for just this movement.
        """
        units, turning = self.analysis.units, any(parts[0].couple)
        text = "A load that grows from zero does half of its size times its movement in work."
        self.trace.section("Work equals energy", text, "Results")
        lines, inclined = Lines(self.trace), len(parts) > 1
        word, symbol, moved = ("Couple", "C", "θ") if turning else ("Load", "P", "δ")
        if inclined:
            resultant = sqrt(add(part.size**2 for part in parts))
            size = lines.work(word, "P = √(ΣP²)", resultant, units.force)
        else:
            size = lines.work(word, symbol, parts[0].size, units.of(1, int(turning)))
        energy = lines.work("Strain energy", "U", self.total, self.unit)
        key = "rotation" if turning else "deflection"
        movement = lines.work(
            f"{key.capitalize()} {'along' if inclined else 'under'} it",
            f"{moved} = 2U/{symbol}",
            2 * energy / size,
            self._unit("rad" if turning else units.length),
            mistakes=lambda: [("the half left out of the load's work", energy / size)],
        )
        lines.show(Heading("work", "The movement under the load", "Quantity"))
        self.trace.results[key] = movement
        for find, unit in zip(self.analysis.asked, self.analysis.unit_loads, strict=True):
            _, along = without(self.analysis.geometry, self.analysis.loads, unit)
            if along is not ZERO and not inclined:
                sign = 1 if along is parts[0].size else -1
                self.questions.answer(find, sign * movement, self.over)
        return size, movement
