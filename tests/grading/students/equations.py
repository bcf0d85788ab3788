"""Slope-deflection, written as lines."""

from tests.grading.students import frames
from tests.grading.students.script import CONCEPT, SLIP, Script

CONCEPTS = {"wL²/8": "wL²/8 used for wL²/12"}


def beam(chance, mistake=None):
    mistake = mistake or chance.choice(("none",) * 4 + ("rotation", "final", *CONCEPTS))
    frame, problem = frames.beam(chance, "slope-deflection", plain=True)
    script = Script(chance, problem)
    script.decimals, script.cut, script.about = chance.choice((2, 3)), False, [mistake]
    sign, joints = chance.choice((1, 1, -1)), frame.turning
    fem = frame.moments(script, sign, mistake)
    theta = chance.choice(("EIθ{}", "EI*theta_{}", "EI θ{}"))

    def terms(coefficients):
        listed = [
            f"{c:.4g}{' * ' * ('*' in theta)}{theta.format(j)}"
            for j, c in coefficients
            if c and j in joints
        ]
        return " + ".join(listed)

    script.add([["Fixed end moments"]])
    script.listed(
        (name + a + b, m)
        for name in [chance.choice(("FEM ", "MF", "Mf_"))]
        for (a, b), m in fem.items()
    )
    script.listed(
        (f"M_{a}{b}", f"{fem[a, b]:g} + {terms([(a, 4 * frame.k[a, b]), (b, 2 * frame.k[a, b])])}")
        for a, b in frame.ends
    )
    matrix, sums, rotations = frame.rotations(fem)
    zero = chance.random() < 0.5
    equations = [
        f"{terms(zip(joints, row, strict=True))} "
        + (f"{total:+.6g} = 0" if zero else f"= {-total:.6g}")
        for row, total in zip(matrix, sums, strict=True)
    ]
    script.add(
        [[f"Joint {joint}", equation] for joint, equation in zip(joints, equations, strict=True)]
    )
    rotations = {joint: round(float(angle), 3) for joint, angle in rotations.items()}
    worst = max(rotations, key=lambda joint: abs(rotations[joint]))
    if mistake == "rotation" and abs(rotations[worst]) > 2:
        rotations[worst], script.band = script.slipped(rotations[worst]), (70, 97)
    script.listed((theta.format(joint), angle) for joint, angle in rotations.items())
    finals = {
        (a, b): script.rounded(
            fem[a, b] + frame.k[a, b] * (4 * rotations.get(a, 0) + 2 * rotations.get(b, 0))
        )
        for a, b in frame.ends
    }
    if mistake == "final":
        end = max(finals, key=lambda end: abs(finals[end]))
        finals[end], script.band = script.slipped(finals[end]), SLIP
    script.listed((f"M_{a}{b}", moment) for (a, b), moment in finals.items())
    script.band = CONCEPT if mistake in CONCEPTS else script.band
    return script
