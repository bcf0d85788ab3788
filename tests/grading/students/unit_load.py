"""Deflections by unit load: a truss's table of bars, and a beam's portions."""

import math

import numpy as np

from tests.grading.students.script import CONCEPT, SLIP, Script, Wrong, WrongText

CONCEPTS = {"wrong joint": "the unit load at the wrong joint"}
OF_BEAMS = {"wx²": "wx² used for wx²/2"}
BARS = ("AB", "BC", "CD", "AF", "FE", "ED", "BF", "CE", "BE")


def _forces(joints, loads):
    """By the method of joints, with A pinned and D on a roller. Loads are downwards."""
    names = list(joints)
    matrix, right = np.zeros((12, 12)), np.zeros(12)
    for column, bar in enumerate(BARS):
        for near, far in (bar, bar[::-1]):
            along = np.subtract(joints[far], joints[near])
            matrix[2 * names.index(near) : 2 * names.index(near) + 2, column] = along / math.hypot(
                *along
            )
    matrix[0, 9] = matrix[1, 10] = matrix[2 * names.index("D") + 1, 11] = 1
    for joint, load in loads.items():
        right[2 * names.index(joint) + 1] = load
    return dict(zip(BARS, np.linalg.solve(matrix, right).round(9).tolist(), strict=False))


def truss(chance, mistake=None):
    mistake = mistake or chance.choice(
        ("none",) * 5 + ("force", "unit force", "product", "sum", *CONCEPTS)
    )
    bay, height, area = chance.randint(3, 6), chance.randint(2, 5), chance.randrange(800, 3000, 100)
    joints = {name: [n * bay, 0] for n, name in enumerate("ABCD")}
    joints |= {"E": [2 * bay, height], "F": [bay, height]}
    loads = {"B": chance.randrange(20, 60, 5), "C": chance.randrange(65, 120, 5)}
    asked, other = chance.sample("BC", 2)
    script = Script(
        chance,
        {
            "structure": "truss",
            "method": "unit-load",
            "members": list(BARS),
            "defaults": {"E": "200 GPa", "A": f"{area} mm^2"},
            "joints": joints,
            "supports": {"A": "pin", "D": "roller"},
            "loads": [{"joint": joint, "force": load} for joint, load in loads.items()],
            "find": [{"name": "sag", "deflection": asked, "unit": "mm"}],
        },
    )
    script.cut = False
    sign, mm = chance.choice((1, 1, 1, -1)), chance.choice((1, 1, 1000))
    real = {
        bar: script.rounded(sign * s, chance.choice([2]))
        for bar, s in _forces(joints, loads).items()
    }
    true = _forces(joints, {asked: 1})
    unit = _forces(joints, {other: 1}) if mistake == "wrong joint" else true
    unit = {
        bar: (Wrong if abs(u - true[bar]) > 0.01 else float)(round(sign * u, 3))
        for bar, u in unit.items()
    }
    chosen = chance.choice([bar for bar in BARS if abs(real[bar] * unit[bar]) > 15])
    script.decimals = 3
    if mistake in ("force", "unit force"):
        column = real if mistake == "force" else unit
        column[chosen] = script.slipped(column[chosen])
    lengths = {bar: float(f"{mm * math.dist(joints[bar[0]], joints[bar[1]]):.4g}") for bar in BARS}
    stiffness = 200 * area * chance.choice((0, 1)) or 1  # or it is divided out at the end
    products = {
        bar: float(f"{real[bar] * unit[bar] * lengths[bar] / stiffness:.4g}") for bar in BARS
    }
    if mistake == "product":
        products[chosen] = Wrong(f"{products[chosen] * 1.37:.4g}")
    total = float(f"{sum(products.values()):.5g}")
    total = Wrong(f"{total * 1.2:.5g}") if mistake == "sum" else total
    letters = chance.choice(
        (("S", "u"), ("N", "n"), ("F", "k"), ("P", "K"), ("Kraft", "Einheit"), ("", ""))
    )
    named = chance.choice(("names", "names", "reversed", "numbers"))
    columns = [("L", lengths), (letters[0], real), (letters[1], unit)]
    chance.shuffle(columns)
    order = chance.sample(BARS, len(BARS))
    words = sign > 0 and mistake == "none" and chance.random() < 0.3
    grid = [["Bar", *(name for name, _ in columns), "".join(letters) + "L" * bool(letters[0])]]
    for number, bar in enumerate(order, 1):
        name = {"names": bar, "reversed": bar[::-1], "numbers": str(number)}[named]
        cells = [column[bar] for _, column in columns]
        if words:
            cells = [
                f"{abs(c)} ({'TC'[c < 0]})" if column is real else c
                for c, (_, column) in zip(cells, columns, strict=True)
            ]
        grid.append([name, *cells, products[bar]])
    script.add([*grid, ["Σ", *[""] * len(columns), total]])
    answer = total * stiffness / (200 * area) * 1000 / mm
    script.listed([(chance.choice((f"Δ{asked}", "Deflection", "sag")), f"{answer:.4g} mm")])
    script.band = {"none": script.band, "wrong joint": CONCEPT}.get(mistake, SLIP)
    script.about = [mistake, letters, named]
    return script


def beam(chance, mistake=None):
    """An overhanging beam, with a uniform load on its span and a point load at its tip."""
    mistake = mistake or chance.choice(("none",) * 4 + ("integral", *OF_BEAMS))
    span, tip, w, p = (
        chance.randint(5, 8),
        chance.randint(1, 3),
        chance.randrange(4, 20, 2),
        chance.randrange(20, 60, 5),
    )
    script = Script(
        chance,
        {
            "method": "unit-load",
            "beam": {"spans": [span, tip], "supports": ["pin", "roller", "free"]},
            "loads": [{"member": "AB", "udl": w}, {"joint": "C", "force": p}],
            "find": [{"name": "tip", "deflection": "C"}],
        },
    )
    x = np.polynomial.Polynomial([0, 1])
    wrong = mistake == "wx²"
    portions = [
        (
            "AB",
            "A",
            span,
            (w * span / 2 - p * tip / span) * x - w * x**2 / (1 if wrong else 2),
            -tip / span * x,
        ),
        ("BC", "C", tip, -p * x, -x),
    ]
    for number, origin in enumerate("BB"):
        if chance.random() < 0.3 and not (wrong and not number):
            name, _, length, real, unit = portions[number]
            portions[number] = name, origin, length, real(length - x), unit(length - x)
    grid, total, sign = (
        [["Portion", "Origin", "Limits", "M", "m", "∫Mm dx"]],
        0,
        chance.choice((1, 1, -1)),
    )
    for name, origin, length, real, unit in portions:
        integral = round(float((real * unit).integ()(length)), 2)
        if mistake == "integral" and name == "BC":
            integral = Wrong(round(integral * 1.5, 2))
        total += integral
        text = _written(sign * real)
        text = WrongText(text) if wrong and name == "AB" else text
        grid.append([name, origin, f"0 to {length}", text, _written(sign * unit), integral])
    script.add(list(map(list, zip(*grid, strict=True))) if script.down else grid)
    script.listed([("Deflection at C", f"{total:.2f}/EI")])
    script.band = {"none": script.band, "integral": (70, 99.5)}.get(mistake, CONCEPT)
    script.about = [mistake]
    return script


def _written(polynomial):
    terms = [
        f"{c:+.5g}{('', 'x', 'x^2')[n]}" for n, c in enumerate(polynomial.coef) if abs(c) > 1e-9
    ]
    return " ".join(terms).lstrip("+")
