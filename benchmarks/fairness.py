"""How fairly made-up papers are marked: random problems, habits, layouts and mistakes.

    python -m benchmarks.fairness [--papers 1000] [--first 0]

The papers come from tests/grading/students, which uses none of handtrace's mechanics or tables.
"""

import argparse
from collections import Counter

from handtrace.batches import run_batch
from tests.grading.students import paper, verdict


def judged(seed: int) -> tuple[str, str]:
    script = paper(seed)
    kind, why = verdict(script)
    return kind, f"{seed} {script.problem['method']} {script.about}: {kind}: {why}"


def main() -> None:
    from benchmarks.fairness import judged  # by a name that the other cores can import

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--papers", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first paper")
    arguments = parser.parse_args()
    verdicts = run_batch(judged, range(arguments.first, arguments.first + arguments.papers))
    for kind, line in verdicts:
        if kind != "fair":
            print(line)
    print(", ".join(f"{count} {kind}" for kind, count in Counter(k for k, _ in verdicts).items()))


if __name__ == "__main__":
    main()
