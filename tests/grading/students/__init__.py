"""Made-up students, who work random problems by hand in their own layouts, and make mistakes.

Nothing here uses handtrace's mechanics or tables. `verdict` says whether its mark was fair.
"""

import random

from handtrace.assignment import load_assignment
from handtrace.grading.marker import Marker
from handtrace.grading.submissions import Submission
from tests.grading.students import distribution, equations, kani, unit_load

WRITERS = (
    *[distribution.beam] * 4,
    *[distribution.portal] * 2,
    *[kani.beam, kani.portal, unit_load.truss] * 2,
    unit_load.beam,
    equations.beam,
)


def paper(seed, writer=None, mistake=None):
    chance = random.Random(seed)
    return (writer or chance.choice(WRITERS))(chance, mistake)


def mark(script):
    marker = Marker(load_assignment(script.problem, None, {}), {})
    return marker(Submission("paper.xlsx", sheets=script.sheets()))


def verdict(script):
    """Fair, for review, refused or silently unfair; and why."""
    marked = mark(script)
    if marked.error:
        return "refused", marked.error
    blamed = {(s["sheet"], s["cell"]) for s in marked.slips + marked.to_dict()["unreadable"]}
    must, may = script.blame()
    low, high = script.band
    faults = [f"{marked.percent:.0f}% is outside {low} to {high}"]
    faults *= not low - 0.01 <= marked.percent <= high
    faults += [f"blames {sorted(blamed - must - may)}"] * bool(blamed - must - may)
    if must - blamed and (len(must) == 1 or not must & blamed):
        faults.append(f"misses {sorted(must - blamed)}")
    if marked.review:
        return "for review", "; ".join(faults + marked.review)
    return ("silently unfair" if faults else "fair"), "; ".join(faults)
