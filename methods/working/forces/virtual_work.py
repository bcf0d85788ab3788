"""The unit-load tables, for real forces that are already known."""

from methods.working.forces.cases import Case
from methods.working.forces.effects import Group
from methods.working.forces.figures import draw_origins, draw_unit_loads
from methods.working.forces.products import Products, Total, common_divisor, entries, show_group
from methods.working.forces.questions import Questions


def show_virtual_work(questions: Questions, real: Case, *, closing: bool = False) -> None:
    """With `closing`, the tables end another method, which has shown the real reactions."""
    analysis, trace, finds = questions.analysis, questions.trace, questions.movements
    prefix, cases = ("movement-", {}) if closing else ("", {"Real loads": real})
    text = f"Statics gives them {'for the real loads, and ' * bool(cases)}for a unit load along "
    text += "each movement wanted."
    if analysis.choice.released:
        text += " The unit loads act on the released structure."
    title = "Reactions to the unit loads" if closing else "Reactions"
    trace.section(title, text if finds else "", "Unit load")
    trace.draw(lambda: draw_unit_loads(analysis, finds, "1"))
    numbers = [str(n) for n in range(1, len(finds) + 1)] if len(finds) != 1 else [""]
    prime = "′" * (closing and bool(analysis.choice.redundants))  # m1 is a redundant's
    units = [
        analysis.virtual(number + prime, loads)
        for number, loads in zip(numbers, analysis.unit_loads, strict=True)
    ]
    cases |= {f"Unit load {n}".strip(): case for n, case in zip(numbers, units, strict=True)}
    analysis.show_reactions(f"{prefix}reactions", "Reactions", cases)

    text = (
        "Capitals are the forces of the real loads, and small letters those of a unit load. "
        "Their products over the stiffness add up to the movement."
    )
    real_letter, unit_letter = analysis.options.letters
    if analysis.effects.bars and not unit_letter.islower():
        text = text.replace(
            "Capitals are the forces of the real loads, and small letters those of a unit load",
            f"{real_letter} is a bar's force from the real loads, "
            f"and {unit_letter} that from a unit load",
        )
    trace.section("Virtual work" if finds else "Forces", text if finds else "", "Unit load")
    trace.draw(lambda: draw_origins(analysis))
    totals: list[list[Total]] = [[] for _ in finds]
    for group in analysis.groups:
        if finds or not group.real_units:
            found = _table(questions, group, real, units, prefix + group.id)
            for terms, more in zip(totals, found, strict=True):
                terms += more
    if finds:
        questions.add_up(totals)


def _table(
    questions: Questions, group: Group, real: Case, units: list[Case], id: str
) -> list[list[Total]]:
    """Add one group's table, and return its totals for each movement."""
    analysis = questions.analysis
    lead = analysis.lead(group)
    totals: list[list[Total]] = []
    columns = list(lead.columns)
    spanners = [""] * len(columns)
    divisor = None
    if analysis.options.divide_once and questions.movements and len(group.effects) == 1:
        divisor = common_divisor(lead, group.effects[0], analysis.effects.rigidities)
        if divisor:
            analysis.trace.ignored["divide_once"] = ""
    for effect in group.effects:
        if not effect.imposed:
            forces = entries(group.curves(effect, real))
            columns.append((group.heading(effect.real), effect.unit, forces))
    spanners += ["Real loads"] * (len(columns) - len(spanners))
    for find, case in zip(questions.movements, units, strict=True):
        number = case.mark.rstrip("′")
        totals.append([])
        for effect in group.effects:
            symbol, virtual = effect.virtual + case.mark, group.curves(effect, case)
            products = Products(
                lead,
                effect,
                (lead.real(effect, real), virtual),
                effect.product.format(effect.real, symbol),
                rounded=bool(effect.over),
                divisor=divisor,
                running=[effect.name for effect in group.effects] == ["bending"],
            )
            columns += [(group.heading(symbol), "", entries(virtual))]
            columns += products.columns(effect.term_unit(questions.unit(find)), number)
            totals[-1].append(products.total)
        spanners += [f"Unit load {number}: {find.name}"] * (len(columns) - len(spanners))
    show_group(
        analysis.trace,
        group,
        columns,
        id=id,
        spanners=spanners if len(units) > 1 else (),
        divided_by=divisor.name if divisor else "",
    )
    return totals
