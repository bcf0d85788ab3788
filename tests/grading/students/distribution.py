"""Moment distribution, as differently taught students work it."""

from tests.grading.students import frames
from tests.grading.students.script import CONCEPT, SLIP, UNFINISHED, Doubtful, Script, Wrong

CONCEPTS = {
    "wL²/8": "wL²/8 used for wL²/12",
    "sinks": "settlement δ",
    "equal shares": "shared equally",
    "whole carry": "carry-over not halved",
    "one cycle": "one cycle only",
}
OF_SWAY = {
    "no sway": "sway ignored",
    "unscaled": "no shear equation",
    "equal shares": "shared equally",
}
SLIPS = ("carried slip", "misprint", "wrong sum")


class Student:
    def __init__(self, script, frame, mistake):
        chance = script.chance
        self.script, self.frame, self.mistake = script, frame, mistake
        self.sign = chance.choice((1, 1, -1))
        self.pins = chance.choice(
            ("first", "together", "propped", "plain")[: 4 - 2 * (mistake in CONCEPTS)]
        )
        self.released = [] if self.pins == "plain" else frame.pins
        self.joints = [joint for joint in frame.turning if joint not in self.released]
        self.order = chance.choice(("all", "all", "in turn", "largest"))
        chance.shuffle(self.joints)
        self.shared = self.order != "all" and chance.random() < 0.4
        self.extra = chance.choice((None, None, None, "unbalance", "subtotal"))
        self.places = chance.choice((2, 3, 3, 4)) if script.decimals else None
        self.k = {end: k * (0.75 if end[1] in self.released else 1) for end, k in frame.k.items()}
        self.df = {e: self._factor(e) for joint in frame.turning for e in frame.at(joint)}
        self.slip_at = chance.randint(1, 5) if mistake in SLIPS[:2] else 0
        script.about = [mistake, self.pins, self.order, self.extra]

    def _factor(self, end):
        ends = self.frame.at(end[0])
        right = self.k[end] / sum(self.k[other] for other in ends)
        if self.mistake == "equal shares" and len(ends) > 1:
            return (Wrong if abs(right - 0.5) > 0.02 else Doubtful)(0.5)
        return round(right, self.places) if self.places else right

    def write(self, number):
        """An entry as it is written, and as later working has it."""
        number = self.script.rounded(number)
        if abs(number) > self.large and self.slip_at:
            self.slip_at -= 1
            if not self.slip_at:
                wrong, self.script.band = self.script.slipped(number), SLIP
                return wrong, wrong if self.mistake == "carried slip" else number
        return number, number

    def head(self, moments):
        script, chance = self.script, self.script.chance
        rows = [(script.word("k"), {e: round(k, 3) for e, k in self.k.items()})]
        rows *= chance.random() < 0.25 and self.mistake != "equal shares"
        if self.mistake == "equal shares" or chance.random() < 0.95:
            rows.append((script.word("df"), self.df))
        return [*rows, (script.word("fem"), moments)]

    def propped(self, moments):
        moments = dict(moments)
        for pin in self.released:
            [end], far = self.frame.at(pin), self.frame.at(pin)[0][::-1]
            release = -sum(m for other, m in moments.items() if other[0] == pin)
            kind = Wrong if Wrong in (type(moments[end]), type(moments[far])) else float
            moments[far] = (Doubtful if kind is Wrong else float)(
                self.script.rounded(moments[far] + release / 2)
            )
            moments[end] = self.script.rounded(moments[end] + release)
        return moments

    def distribute(self, moments):
        """The table's rows, and its final moments."""
        script, frame = self.script, self.frame
        moments = self.propped(moments) if self.pins == "propped" else moments
        self.rows, self.sums = self.head(moments), dict(moments)
        self.left = {j: sum(m for e, m in moments.items() if e[0] == j) for j in frame.turning}
        largest = max(map(abs, moments.values()))
        self.large = 0.03 * largest
        first = self.released if self.pins == "together" else []
        if self.pins == "first" and self.released:
            self.carry(self.balance(self.released), shared=script.chance.random() < 0.3)
        for count in range(200):
            joints = self.joints
            if self.order != "all":
                largest_first = max(joints, key=lambda joint: abs(self.left[joint]))
                joints = [largest_first if self.order == "largest" else joints[count % len(joints)]]
            balances = self.balance([*joints, *first])
            first, waiting = [], max(abs(self.left[joint]) for joint in self.joints)
            small = max(waiting, *map(abs, balances.values())) < max(
                0.004 * largest, 0.11 * (script.decimals == 1)
            )
            if (
                small
                or count > (12 if self.mistake == "whole carry" else 60)
                or (self.mistake == "one cycle" and count + 1 >= len(self.joints) // len(joints))
            ):
                self.unfinished = max(map(abs, balances.values())) / largest
                break
            self.carry(balances, shared=self.shared)
            if self.extra == "subtotal" and count % 2:
                self.sums = {end: script.rounded(moment) for end, moment in self.sums.items()}
                self.rows.append((script.word("subtotal"), dict(self.sums)))
        finals = {end: script.rounded(moment) for end, moment in self.sums.items()}
        if self.mistake == "wrong sum" and script.band != SLIP:
            end = max(finals, key=lambda end: abs(finals[end]))
            finals[end], script.band = script.slipped(finals[end]), SLIP
        return [*self.rows, (script.word("final"), finals)], finals

    def balance(self, joints):
        written, used = {}, {}
        if self.extra == "unbalance":
            sums = {self.frame.at(j)[0]: self.script.rounded(self.left[j]) for j in joints}
            self.rows.append((self.script.word("unbalance"), sums))
            self.left |= {end[0]: moment for end, moment in sums.items()}
        for joint in joints:
            for end in self.frame.at(joint):
                written[end], used[end] = self.write(-self.df[end] * self.left[joint])
                self.sums[end] += used[end]
            self.left[joint] = 0
        self.rows.append((self.script.word("balance"), written))
        return used

    def carry(self, balances, *, shared):
        written = {}
        for (near, far), moment in balances.items():
            if far not in self.released:
                whole = self.mistake == "whole carry"
                written[far, near], used = self.write(moment / (1 if whole else 2))
                if whole:
                    written[far, near] = (Wrong if abs(moment) > self.large else Doubtful)(used)
                self.sums[far, near] += used
                self.left[far] = self.left.get(far, 0) + used
        if shared and written.keys().isdisjoint(self.rows[-1][1]):
            self.rows[-1][1].update(written)
        else:
            self.rows.append((self.script.word("carry"), written))


def _mistake(chance, concepts):
    return chance.choice((*["none"] * (len(concepts) + 6), *SLIPS * 2, *concepts))


def beam(chance, mistake=None):
    mistake = mistake or _mistake(chance, CONCEPTS)
    sinks = mistake == "sinks" or chance.random() < 0.2
    frame, problem = frames.beam(chance, "moment-distribution", sinks=sinks)
    script = Script(chance, problem)
    student = Student(script, frame, mistake)
    rows, finals = student.distribute(frame.moments(script, student.sign, mistake))
    script.table(frame.ends, rows)
    if mistake in CONCEPTS:
        script.band = CONCEPT
        if mistake == "equal shares" and Wrong not in map(type, student.df.values()):
            script.band = 80, 100
        if mistake == "one cycle":
            script.band = (20, 92) if student.unfinished > 0.15 else (20, 100)
    elif mistake == "none" and chance.random() < 0.3:
        script.listed((f"M{a}{b}", moment) for (a, b), moment in finals.items())
    return script


def portal(chance, mistake=None):
    mistake = mistake or _mistake(chance, OF_SWAY)
    frame, problem = frames.portal(chance, "moment-distribution")
    script = Script(chance, problem)
    student, ends, rounded = Student(script, frame, mistake), frame.ends, script.rounded
    sign, legs = student.sign, [("A", "B"), ("D", "C")]
    rows, held = student.distribute(frame.moments(script, sign))
    script.table(ends, rows, "both")
    if mistake == "no sway":
        script.band = UNFINISHED
        return script

    def shear(moments):
        return -sign * sum((moments[leg] + moments[leg[::-1]]) / frame.length[leg] for leg in legs)

    holding = rounded(frame.push - shear(held), 2)
    script.listed([("R", chance.choice((1, -1)) * holding)])
    trial = (
        chance.choice((-100, -100, 100, -50, -60, -1000))
        * frame.length["A", "B"]
        / frame.k["A", "B"]
    )
    moments = dict.fromkeys(ends, 0.0)
    for leg in legs:
        moments[leg] = moments[leg[::-1]] = rounded(trial * frame.k[leg] / frame.length[leg])
    rows, swayed = student.distribute(moments)
    script.table(ends, rows, "both")
    force = float(f"{shear(swayed):.4g}")
    factor = Wrong(1) if mistake == "unscaled" else float(f"{holding / force:.4g}")
    script.listed([("R'", force), (chance.choice(("k", "x", "Correction factor")), factor)])
    scaled = {end: rounded(factor * moment) for end, moment in swayed.items()}
    finals = {end: rounded(held[end] + scaled[end]) for end in ends}
    rows = [("Held", {e: float(m) for e, m in held.items()}), ("k × sway", scaled)]
    script.table(ends, [*rows[: chance.choice((0, 2))], (script.word("final"), finals)], "ends")
    if mistake == "unscaled" and abs(holding / force - 1) < 0.1:  # it is as good as right
        return portal(chance, mistake)
    if mistake == "unscaled":
        script.band = CONCEPT
    elif mistake == "equal shares":
        script.band = CONCEPT if Wrong in map(type, student.df.values()) else (80, 100)
    return script
