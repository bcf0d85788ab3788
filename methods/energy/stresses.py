"""Each member's peak forces and stress under an impact."""

from collections.abc import Mapping

from methods.energy.impact import Peak
from methods.working.forces.analysis import Analysis
from methods.working.forces.cases import Case
from methods.working.forces.rigidities import unconverted
from tracer.arithmetic import Kind
from tracer.build import maximum
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_FORCES = {
    "bending": ("M", 1),
    "torsion": ("T", 1),
    "axial": ("N", 0),
    "bars": ("N", 0),
    "shear": ("V", 0),
}
_MODULI = {"Z": "Section modulus", "Zp": "Polar modulus"}
# What each force is divided by to be a stress, and how a file gives it.
_SECTIONS = {
    "N": ("A", "E and A"),
    "V": ("A", "G and A"),
    "M": ("Z", "Z under [impact]"),
    "T": ("Zp", "Zp under [impact]"),
}


def _largest_forces(analysis: Analysis, real: Case) -> dict[tuple[str, int], dict[int, list[Rule]]]:
    """By force and member, its sizes at the portions' ends: one load leaves them straight."""
    found: dict[tuple[str, int], dict[int, list[Rule]]] = {}
    for group in analysis.groups:
        for effect in (effect for effect in group.effects if effect.name in _FORCES):
            sizes = found.setdefault(_FORCES[effect.name], {})
            for row, curve in enumerate(group.curves(effect, real)):
                places: list[Rule] = [ZERO]
                if group.portions and 1 in curve.terms:
                    portion = group.portions.all[row]
                    places = [group.portions.x(portion, end) for end in (portion.near, portion.far)]
                sizes.setdefault(group.members[row], []).extend(
                    abs(add(curve.at(x))) for x in places
                )
    return found


def _moduli(analysis: Analysis, peak: Peak, key: str) -> dict[int, Cells]:
    """By member, an input for its section modulus: one for all, if they are alike."""
    given, names = peak.impact.moduli[key], analysis.geometry.given.names
    label, unit = _MODULI[key], analysis.units.of(0, 3)
    if len(sizes := set(given.values())) == 1:
        return dict.fromkeys(given, peak.lines.given(label, key, sizes.pop(), unit))
    return {
        member: peak.lines.given(f"{label} of {names[member]}", f"{key}({names[member]})", z, unit)
        for member, z in given.items()
    }


def show_peaks(analysis: Analysis, real: Case, peak: Peak) -> None:
    trace, units, names = analysis.trace, analysis.units, analysis.geometry.given.names
    rigidities = analysis.effects.rigidities
    areas = {member: area * rigidities.area_factor for member, area in rigidities.areas.items()}
    sections: dict[str, Mapping[int, Rule]] = {"N": areas, "V": areas}
    sections |= {"M": _moduli(analysis, peak, "Z"), "T": _moduli(analysis, peak, "Zp")}
    peak.show()
    forces: dict[str, list[Cells]] = {}
    columns: list[Column] = []
    why = "The impact factor times the largest static value, without its sign."
    for (symbol, length), sizes in _largest_forces(analysis, real).items():
        forces[symbol] = [
            trace.put(peak.factor * maximum(*sizes[member]), symbol, name, why=why)
            if any(size is not ZERO for size in sizes.get(member, ()))
            else ZERO
            for member, name in enumerate(names)
        ]
        if any(forces[symbol]):
            columns.append((f"Peak {symbol}", units.of(1, length), forces[symbol]))
    rows, notes = list(names), []
    for words, letter, symbols in (("stress", "σ", "NM"), ("shear stress", "τ", "VT")):
        acting = [s for s in symbols if any(forces.get(s, ()))]
        parts = [[(s, n) for s in acting if forces[s][n]] for n in range(len(names))]
        if lacking := {_SECTIONS[s][1] for its in parts for s, n in its if n not in sections[s]}:
            notes.append(f"For the {words}, give {' and '.join(sorted(lacking))}.")
        elif acting:
            stresses = [add(forces[s][n] / sections[s][n] for s, n in its) for its in parts]
            cells = _stresses(peak, letter, dict(zip(names, stresses, strict=True)))
            peak.results[words.replace(" ", "_")] = cells[-1]
            columns.append((words.capitalize(), peak.impact.stress.unit, cells))
            rows = [*names, "Largest"]
            formula = " + ".join(f"{s}/{_SECTIONS[s][0]}" for s in acting)
            notes.append(f"The {words} is {formula}.")
    by_columns(trace, Heading("peaks", "Peak forces", "Member", notes=notes), rows, columns)


def _stresses(peak: Peak, letter: str, stresses: Mapping[str, Rule]) -> list[Cells]:
    """Each member's in the unit asked for, then the largest."""
    put, factor = peak.trace.put, peak.impact.stress.factor
    cells = [
        put(
            stress * factor,
            letter,
            name,
            kind=Kind.PLAIN,
            mistakes=unconverted(stress) if factor != 1 else None,
        )
        for name, stress in stresses.items()
    ]
    return [*cells, put(maximum(*cells), f"{letter}max", kind=Kind.PLAIN)]
