"""Marking a class of filled-in worksheets, beside openpyxl merely opening them.

    python benchmarks/marking.py [--students 500] [--rounds 3]

Every student has a variant of their own, which marking must solve. Their tables are rounded by
hand, and two in three have a slip that is carried through. The two jobs take turns, and the
least time of each is kept.
"""

import argparse
import dataclasses
import os
import platform
import random
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl

import handtrace
from exporters.worksheet import render
from handtrace import batches
from handtrace.job import prepare
from handtrace.worksheets.record import Record
from handtrace.worksheets.variants import draw, with_variant
from tracer.arithmetic import Kind
from tracer.marking.papers import paper
from tracer.marking.questions import Questions

PROBLEM = Path(__file__).parents[1] / "fixtures" / "examples" / "class-beam.toml"


def hand_in(folder: Path, students: int) -> list[int]:
    """Write each student's workbook, and return the number of slips in each."""
    job, by_hand = prepare(PROBLEM, None, {}), prepare(PROBLEM, None, {"decimals": 2, "cycles": 6})
    chance, slips = random.Random(0), []
    for number in range(students):
        variant, _ = draw(job, "0", str(number))
        trace = with_variant(by_hand, variant).trace()
        questions = Questions(trace)
        captions = {table.id: table.caption for table in trace.tables()}
        record = Record(trace.method_id, {}, [], "", str(number), variant, captions)
        record = dataclasses.replace(record, check=record.seal(job.loaded.source))
        blank = paper(questions)
        slips.append(int(number % 3 > 0))
        if slips[-1]:
            table = next(table for table in trace.tables() if table.id == "distribution")
            cells = table.grid[questions.kinds[table.grid] == Kind.VALUE]
            cell = chance.choice(cells.tolist())
            with np.errstate(all="ignore"):
                trace.values = trace.replay({cell: round(trace.values[cell] + 7.31, 2)})
        data = render(blank, {"": trace}, record.rows(trace.title), "key")
        (folder / f"{number:05}.xlsx").write_bytes(data)
    return slips


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=500)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    cores = batches.cores()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        slips = hand_in(folder, arguments.students)

        def open_all() -> None:
            for path in folder.iterdir():
                openpyxl.load_workbook(path)

        def mark(count: int) -> None:
            batches.cores = lambda: count
            found = [len(one.slips) for one in handtrace.grade(PROBLEM, folder)]
            if found != slips:
                raise SystemExit("The slips that were found are not those that were planted.")

        jobs = {
            "openpyxl opens them": open_all,
            "handtrace marks them on one core": lambda: mark(1),
            f"handtrace marks them on {cores} cores": lambda: mark(cores),
        }
        best = dict.fromkeys(jobs, float("inf"))
        for _ in range(arguments.rounds):
            for title, job in jobs.items():
                start = time.perf_counter()
                job()
                best[title] = min(best[title], time.perf_counter() - start)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print(f"| {arguments.students} workbooks | seconds | over openpyxl's |\n|---|---|---|")
    for title, seconds in best.items():
        print(f"| {title} | {seconds:.2f} | {seconds / best['openpyxl opens them']:.2f} |")


if __name__ == "__main__":
    main()
