"""Random beams and portals, with the stiffnesses and fixed-end moments that a student works out."""

import numpy as np

from tests.grading.students.script import Wrong


class Frame:
    """An end is a pair of joints. `k` is I/L, and moments are positive clockwise."""

    def __init__(self):
        self.k, self.parts, self.length, self.fixed, self.loads = {}, [], {}, set(), []
        self.overhang = {}

    def member(self, a, b, length, inertia):
        for end in ((a, b), (b, a)):
            self.k[end], self.length[end] = inertia / length, length

    def load(self, chance, a, b, kind):
        length, name = self.length[a, b], a + b
        if kind == "udl":
            w = chance.randrange(8, 40)
            self.loads.append({"member": name, "udl": w})
            self.parts.append(("udl", {(a, b): -w * length**2 / 12, (b, a): w * length**2 / 12}))
        else:
            p, x = chance.randrange(30, 120, 5), chance.randint(1, int(length) - 1)
            self.loads.append({"member": name, "point": p, "at": x})
            share = p * x * (length - x) / length**2
            self.parts.append(("point", {(a, b): -share * (length - x), (b, a): share * x}))

    @property
    def ends(self):
        return sorted([*self.k, *self.overhang])

    def at(self, joint):
        return [end for end in self.k if end[0] == joint]

    @property
    def turning(self):
        return sorted({a for a, _ in self.k} - self.fixed)

    @property
    def pins(self):
        return [joint for joint in self.turning if len(self.at(joint)) == 1]

    def moments(self, script, sign, mistake=None):
        """The fixed-end moments as the student has them."""
        factors = {"udl": 1.5} if mistake == "wL²/8" else {"sinks": 0} if mistake == "sinks" else {}
        found = {}
        for end in self.ends:
            parts = [(kind, moments[end]) for kind, moments in self.parts if end in moments]
            moment = self.overhang.get(end, 0) + sum(factors.get(k, 1) * m for k, m in parts)
            wrong = any(kind in factors for kind, _ in parts)
            found[end] = (Wrong if wrong else float)(script.rounded(sign * moment))
        return found

    def rotations(self, moments):
        """EIθ at each joint that turns, by the slope-deflection equations."""
        joints = self.turning
        matrix = [
            [
                4 * sum(self.k[end] for end in self.at(a)) if a == b else 2 * self.k.get((a, b), 0)
                for b in joints
            ]
            for a in joints
        ]
        sums = [sum(m for end, m in moments.items() if end[0] == joint) for joint in joints]
        return (
            matrix,
            sums,
            dict(zip(joints, np.linalg.solve(matrix, -np.array(sums)), strict=True)),
        )


def beam(chance, method, *, plain=False, sinks=False):
    """With `plain`, both ends are fixed."""
    frame, count = Frame(), chance.randint(3, 4) if not plain else chance.randint(2, 4)
    joints = "ABCDEF"[: count + 1]
    spans = [chance.randint(4, 9) for _ in range(count)]
    inertias = [chance.choice((1, 1, 1.5, 2, 3)) for _ in spans]
    left, right = (("fixed",) if plain else ("fixed", "fixed", way) for way in ("pin", "roller"))
    supports = [chance.choice(left), *["roller"] * (count - 1), chance.choice(right)]
    supports[0] = "pin" if supports[0] != "fixed" else "fixed"
    for n, (span, inertia) in enumerate(zip(spans, inertias, strict=True)):
        frame.member(joints[n], joints[n + 1], span, inertia)
        frame.load(
            chance, joints[n], joints[n + 1], chance.choice(("udl", "point")) if n else "udl"
        )
    frame.fixed = {joint for joint, way in zip(joints, supports, strict=True) if way == "fixed"}
    problem = {"method": method, "loads": frame.loads}
    if supports[-1] == "roller" and chance.random() < 0.5:
        tip, force = "ABCDEF"[count + 1], chance.randrange(10, 40, 5)
        frame.overhang[joints[-1], tip] = -2.0 * force
        frame.loads.append({"joint": tip, "force": force})
        spans, inertias, supports = [*spans, 2], [*inertias, 1], [*supports, "free"]
    if sinks:
        drop, moments = chance.choice((10, 15, 20)), {}
        for a, b, sense in (("A", "B", -1), ("B", "C", 1)):
            moment = sense * 6 * 12000 * frame.k[a, b] * drop / 1000 / frame.length[a, b]
            moments |= {(a, b): moment, (b, a): moment}
        frame.parts.append(("sinks", moments))
        frame.loads.append({"joint": "B", "settlement": f"{drop} mm"})
        problem["defaults"] = {"EI": 12000}
    problem["beam"] = {"spans": spans, "supports": supports, "I": [f"{i}I" for i in inertias]}
    return frame, problem


def portal(chance, method, *, even=False):
    """Its feet are fixed, and it is pushed to the right at B."""
    frame, span, left = Frame(), chance.randint(5, 9), chance.randint(3, 5)
    right = left if even else left + chance.choice((0, 1, 2))
    inertias = [chance.choice((1, 2)), chance.choice((2, 3)), chance.choice((1, 2))]
    for pair, length, inertia in zip(
        ("AB", "BC", "CD"), (left, span, right), inertias, strict=True
    ):
        frame.member(*pair, length, inertia)
    frame.fixed, frame.push = {"A", "D"}, chance.randrange(20, 60, 5)
    frame.load(chance, "B", "C", chance.choice(("udl", "point")))
    frame.loads.append({"joint": "B", "force": frame.push, "direction": "right"})
    return frame, {
        "method": method,
        "joints": {"A": [0, 0], "B": [0, left], "C": [span, left], "D": [span, left - right]},
        "supports": {"A": "fixed", "D": "fixed"},
        "members": {
            name: {"I": f"{i}I"} for name, i in zip(("AB", "BC", "CD"), inertias, strict=True)
        },
        "loads": frame.loads,
    }
