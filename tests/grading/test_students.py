"""Made-up students' papers, in their own layouts, are marked as a fair person would mark them."""

import random
from collections import Counter

import pytest

import handtrace
from tests.grading.students import distribution, equations, kani, mark, paper, unit_load, verdict
from tests.support import run

CONCEPTS = [
    (writer, mistake, words)
    for writer, mistakes in (
        (distribution.beam, distribution.CONCEPTS),
        (distribution.portal, distribution.OF_SWAY),
        (kani.beam, kani.CONCEPTS),
        (kani.portal, kani.OF_SWAY),
        (equations.beam, equations.CONCEPTS),
        (unit_load.truss, unit_load.CONCEPTS),
        (unit_load.beam, unit_load.OF_BEAMS),
    )
    for mistake, words in mistakes.items()
]


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_a_thousand_papers(first):
    verdicts = {seed: verdict(paper(seed)) for seed in range(first, first + 250)}
    counts = Counter(kind for kind, _ in verdicts.values())
    unfair = {seed: why for seed, (kind, why) in verdicts.items() if kind == "silently unfair"}
    assert not unfair
    assert counts["fair"] >= 0.95 * 250


@pytest.mark.parametrize(("writer", "mistake", "words"), CONCEPTS)
def test_errors_of_concept_are_named_and_cost_much_of_a_stage(writer, mistake, words):
    # A layout that names no members may leave the marker unsure, and it then asks.
    marked = next(
        one for seed in (3, 4, 5) if not (one := mark(paper(seed, writer, mistake))).review
    )
    stage = next(s for s in marked.stages if any(words in remark for remark in s["remarks"]))
    assert stage["score"] <= 0.7 * stage["out_of"]
    assert marked.out_of == 100


@pytest.mark.parametrize("seed", range(30))
def test_flags_reproduce_a_right_table(seed, tmp_path):
    writer = random.Random(seed).choice((distribution.beam, kani.beam))
    script = paper(seed, writer, "none")
    marked, words = mark(script), iter(mark(script).flags)
    options = {}
    for word in words:
        name, _, value = word[2:].partition("=")
        flag = name in ("last-carry-over", "factor-fractions", "half")
        options[name.replace("-", "_")] = flag or value or next(words)
    ours = handtrace.solve(script.problem, **options).results["end_moments"]
    finals = marked.cells.query("stage == 'Final moments' and verdict == 'right' and earned > 0")
    theirs = dict(zip(finals.column, finals.given, strict=True))
    largest = max(map(abs, ours.values()))
    assert theirs == pytest.approx({end: ours[end] for end in theirs}, abs=0.005 * largest + 0.3)


def test_flags_give_a_hand_table_digit_for_digit(tmp_path):
    from tests.grading.papers import PROBLEM, SUBMISSIONS, rows_of

    [marked] = handtrace.grade(PROBLEM, SUBMISSIONS / "clean.csv")
    printed = run("solve", PROBLEM, *marked.flags, "--format", "csv", "--table", "distribution")
    ours = [line.split(",") for line in printed.stdout.splitlines()][-10:]
    for own, theirs in zip(ours, rows_of("clean")[2:], strict=True):
        assert [float(x or 0) for x in own[1:]] == [float(x or 0) for x in theirs[1:]]
