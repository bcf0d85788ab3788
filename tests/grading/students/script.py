"""A student's paper: how they round, head their tables and lay them out."""

import re
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from handtrace.sheets import Sheet
from tracer.marking.script import address

RIGHT, SLIP, CONCEPT, UNFINISHED = (100, 100), (75, 99.5), (45, 92), (20, 80)
WORDS = {
    "end": ("Member", "End", "Barra", "Stab", ""),
    "k": ("K", "I/L", "Rigidez", "Steifigkeit", ""),
    "df": ("DF", "Distribution factor", "F.D.", "Verteilzahl", ""),
    "mu": ("RF", "Rotation factor", "Coef. de giro", "Drehungsfaktor", ""),
    "nu": ("Displacement factor", "ν", "Coef. de desplaz.", "Verschiebungsfaktor", ""),
    "fem": ("FEM", "Fixed end moments", "MEP", "Volleinspannmoment", ""),
    "balance": ("Bal", "Distribute", "Reparto", "Ausgleich", ""),
    "carry": ("CO", "Carry over", "Transporte", "Fortleitung", ""),
    "unbalance": ("Unbalanced", "Out of balance", "Desequilibrio", "Differenz", ""),
    "subtotal": ("Subtotal", "So far", "Suma parcial", "Zwischensumme", ""),
    "cycle": ("Cycle", "Iteration", "Ciclo", "Durchgang", ""),
    "sway": ("Sway", "Displacement", "Desplazamiento", "Verschiebung", ""),
    "final": ("Final", "Σ", "Momentos finales", "Summe", ""),
}


class Wrong(float):
    """A number that a fair marker must blame."""


class Doubtful(float):
    """One that they may blame."""


class WrongText(str):
    pass


class Script:
    def __init__(self, chance, problem):
        self.chance, self.problem, self.band, self.about = chance, problem, RIGHT, []
        self.language = chance.randrange(5)
        self.decimals = chance.choice((1, 2, 2, 2, 3, "3 figures", None))
        self.cut = self.decimals in (2, 3) and chance.random() < 0.15
        self.empty = chance.choice(("", "", "", 0.0, "-"))
        self.form = chance.choice(("{}{}", "{}{}", "{}-{}", "M{}{}", "M_{}{}", "lower"))
        self.down = chance.random() < 0.2
        self.as_text = chance.choice((None, None, None, ".", ","))
        self.margin = chance.choice((0, 0, 1, 3))
        self.pages = [[]]

    def word(self, kind):
        return WORDS[kind][self.language]

    def rounded(self, number, decimals="usual"):
        decimals = self.decimals if decimals == "usual" else decimals
        if decimals is None:
            return number
        if decimals == "3 figures":
            return float(f"{number:.3g}")
        mode = ROUND_DOWN if self.cut else ROUND_HALF_UP
        return float(Decimal(f"{number:.10f}").quantize(Decimal(10) ** -decimals, mode))

    def slipped(self, number):
        """Clearly another number: a sign, a digit or a factor gone wrong."""
        return Wrong(self.rounded(number * self.chance.choice((-1, 1.37, 0.62, 1.83))))

    def name(self, end):
        if self.form == "lower":
            return "".join(end).lower()
        return self.form.format(*end)

    def table(self, ends, rows, headings=None):
        """`rows` pairs each label with its numbers by end."""
        headings = headings or self.chance.choice(("ends",) * 5 + ("both", "both", "joints"))
        joints = [
            end[0] if n == 0 or ends[n - 1][0] != end[0] else "" for n, end in enumerate(ends)
        ]
        grid = [["", *joints]] * (headings != "ends")
        grid += [[self.word("end"), *map(self.name, ends)]] * (headings != "joints")
        grid += [[label, *(line.get(end, self.empty) for end in ends)] for label, line in rows]
        self.add(list(map(list, zip(*grid, strict=True))) if self.down else grid)

    def listed(self, pairs):
        """Names and numbers, in two cells or in one."""
        apart = self.chance.random() < 0.6
        self.add([[name, number] if apart else [_joined(name, number)] for name, number in pairs])

    def add(self, grid):
        if self.pages[-1] and self.chance.random() < 0.15:
            self.pages.append([])
        self.pages[-1] += [[""] * self.margin + row for row in grid] + [[]] * self.chance.randint(
            1, 2
        )

    def sheets(self):
        made = []
        for number, rows in enumerate(self.pages):
            width = max(map(len, rows))
            rows = [[*map(self._typed, row), *[""] * (width - len(row))] for row in rows]
            made.append(Sheet(f"Sheet{number + 1}", rows))
        return tuple(made)

    def _typed(self, cell):
        if isinstance(cell, str):
            return re.sub(r"(?<=\d)\.(?=\d)", self.as_text or ".", str(cell))
        return f"{cell:.10g}".replace(".", self.as_text) if self.as_text else float(cell)

    def blame(self):
        def places(kinds):
            return {
                (f"Sheet{page + 1}", address(r, c))
                for page, rows in enumerate(self.pages)
                for r, row in enumerate(rows)
                for c, cell in enumerate(row)
                if isinstance(cell, kinds)
            }

        return places((Wrong, WrongText)), places(Doubtful)


def _joined(name, value):
    text = f"{name} = {value if isinstance(value, str) else format(value, '.6g')}"
    return WrongText(text) if isinstance(value, Wrong | WrongText) else text
