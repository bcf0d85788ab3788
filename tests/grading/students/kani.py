"""Kani's method, in rows, lists and boxes."""

from tests.grading.students import frames
from tests.grading.students.script import CONCEPT, UNFINISHED, Doubtful, Script, Wrong

CONCEPTS = {
    "wL²/8": "wL²/8 used for wL²/12",
    "near once": "factor 2 dropped",
    "far left out": "the far ends' contributions left out",
}
OF_SWAY = {
    "Qh": "Qh used for Qh/3",
    "no storey moment": "storey moment left out",
    "no sway": "sway ignored",
    "one cycle": "one cycle only",
}


def beam(chance, mistake=None):
    mistake = mistake or chance.choice(("none",) * 5 + ("slip", "slip", *CONCEPTS))
    while True:
        frame, problem = frames.beam(chance, "kani", plain=True)
        if len(frame.turning) > 1:
            return _work(Script(chance, problem), frame, mistake, [])


def portal(chance, mistake=None):
    mistake = mistake or chance.choice(("none",) * 5 + ("slip", "slip", *OF_SWAY))
    frame, problem = frames.portal(chance, "kani", even=True)
    legs = [] if mistake == "no sway" else [("A", "B"), ("D", "C")]
    return _work(Script(chance, problem), frame, mistake, legs)


def _work(script, frame, mistake, legs):
    chance, rounded, ends = script.chance, script.rounded, frame.ends
    sign, joints, newest = chance.choice((1, 1, -1)), frame.turning, chance.random() < 0.85
    chance.shuffle(joints)
    fem = frame.moments(script, sign, mistake)
    mu = {
        end: round(-frame.k[end] / 2 / sum(frame.k[e] for e in frame.at(end[0])), 3)
        for joint in joints
        for end in frame.at(joint)
    }
    nu = {leg: round(-1.5 * frame.k[leg] / sum(frame.k[e] for e in legs), 3) for leg in legs}
    nu |= {leg[::-1]: factor for leg, factor in nu.items()}
    restraint = {j: rounded(sum(fem[end] for end in frame.at(j))) for j in joints}
    storey = legs and sign * frame.push * frame.length[legs[0]] / 3
    storey *= {"Qh": 3, "no storey moment": 0}.get(mistake, 1) if legs else 1
    turn, sway, cycles = dict.fromkeys(ends, 0.0), dict.fromkeys(ends, 0.0), []
    largest = max(map(abs, fem.values()))
    slip_at = chance.randint(1, 6) if mistake == "slip" else 0
    for cycle in range(1 if mistake == "one cycle" else 60):
        before, line = dict(turn), {}
        for joint in joints:
            read = turn if newest else before
            far = sum(read[end[::-1]] for end in frame.at(joint))
            bracket = restraint[joint] + sum(sway[end] for end in frame.at(joint))
            for end in frame.at(joint):
                line[end] = rounded(mu[end] * (bracket + far * (mistake != "far left out")))
                if mistake == "far left out":
                    line[end] = (Wrong if abs(mu[end] * far) > 0.2 else Doubtful)(line[end])
                if abs(line[end]) > 0.03 * largest and slip_at and not (slip_at := slip_at - 1):
                    line[end], script.band = script.slipped(line[end]), (80, 99.5)
                turn[end] = line[end]
        moved = {end: rounded(f * (storey + sum(turn[e] for e in nu))) for end, f in nu.items()}
        if mistake in ("Qh", "no storey moment") and not cycle:
            moved = {end: Wrong(moment) for end, moment in moved.items()}
        change = max(
            abs(new[e] - old[e]) for new, old in ((turn, before), (moved, sway)) for e in new
        )
        sway |= moved
        cycles.append((line, moved))
        if (
            change < max(0.001 * largest, 0.11 * (script.decimals in (1, "3 figures")))
            and cycle > 1
        ):
            break
    twice = 1 if mistake == "near once" else 2
    finals = {e: rounded(fem[e] + twice * turn[e] + turn[e[::-1]] + sway[e]) for e in ends}
    if mistake == "near once":
        finals = {e: (Wrong if abs(turn[e]) > 1 else Doubtful)(m) for e, m in finals.items()}
    if mistake not in ("none", "slip"):
        script.band = UNFINISHED if mistake == "no sway" else CONCEPT

    head = [
        (script.word("mu"), mu),
        *[(script.word("nu"), nu)] * bool(nu),
        (script.word("fem"), fem),
    ]
    if chance.random() < 0.7:
        head.append(("ΣFEM", {frame.at(joint)[0]: moment for joint, moment in restraint.items()}))
    layout = chance.choice(("rows", "rows", "list", "sway apart"))
    script.about = [mistake, layout, newest]
    if layout == "list":
        script.table(ends, head, "ends")
        for number, (line, moved) in enumerate(cycles, 1):
            pairs = [(f"M'{a}{b}", moment) for (a, b), moment in line.items()]
            pairs += [(f"M''{a}{b}", moved[a, b]) for a, b in legs]
            script.add([[f"{script.word('cycle')} {number}"]])
            script.listed(pairs)
        script.listed(
            (f"M{a}{b}", moment) for (a, b), moment in finals.items()
        ) if mistake != "near once" else script.table(
            ends, [(script.word("final"), finals)], "ends"
        )
        return script
    rows, apart = list(head), []
    for number, (line, moved) in enumerate(cycles, 1):
        rows.append((f"{script.word('cycle')} {number}".strip(), line))
        (apart if layout == "sway apart" else rows).extend(
            [(script.word("sway"), moved)] * bool(moved)
        )
    if apart or chance.random() < 0.5:
        script.table(ends, rows, "both")
        if apart:
            script.table(legs, apart, "ends")
        parts = {
            script.word("fem"): {e: float(m) for e, m in fem.items()},
            "2 × near": {e: rounded(2 * m) for e, m in turn.items()},
            "Far": {e: float(turn[e[::-1]]) for e in ends},
        }
        rows = [
            *parts.items(),
            *[(script.word("sway"), {e: float(m) for e, m in sway.items()})] * bool(legs),
        ]
        rows *= mistake != "near once"
    script.table(ends, [*rows, (script.word("final"), finals)], "both")
    return script
