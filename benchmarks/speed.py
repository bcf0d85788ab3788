"""Time handtrace beside its peers, interleaved, and print the tables of docs/performance.md.

Needs the extra "benchmark". Run it on an idle Linux machine: python benchmarks/speed.py
"""

import io
import json
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import openpyxl
import peers
import xlsxwriter
from tabulate import tabulate

import exporters
import handtrace
from handtrace.job import prepare

METHODS = ("moment-distribution", "kani")
PEAK_MEMORY = """
import json, sys, handtrace
tables = handtrace.solve(json.loads(sys.argv[1]), sys.argv[2]).tables
print(next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line) / 1024)
"""


def medians(works, rounds):
    """Each work's median time in ms, all taken in turn after one round to warm up."""
    times = [[] for _ in works]
    for _ in range(rounds + 1):
        for taken, work in zip(times, works, strict=True):
            start = time.perf_counter()
            work()
            taken.append(1000 * (time.perf_counter() - start))
    return [statistics.median(taken[1:]) for taken in times]


def tables(problem, method):
    return handtrace.solve(problem, method).tables


def python(*arguments):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], check=True, capture_output=True
    ).stdout


def row(name, ours, peer, peer_name, target, rounds, other=None):
    *mine, theirs = medians([*ours, peer], rounds)
    times = [f"{each:.1f} ({each / theirs:.2f})" for each in mine]
    others = f"{medians([other], min(rounds, 5))[0]:.0f}" if other else ""
    return [name, *times, f"{theirs:.1f} {peer_name}", target, others]


def cold(folder):
    path = Path(folder) / "beam.json"
    path.write_text(json.dumps(peers.beam_problem(3)))
    ours = [partial(python, "-m", "handtrace", "solve", path, "--method", m) for m in METHODS]
    return row(
        "Cold three-span beam",
        ours,
        partial(python, "-c", peers.ANASTRUCT_SCRIPT),
        "anaStruct",
        0.8,
        9,
    )


def frame(storeys, bays, target, rounds):
    problem = peers.frame_problem(storeys, bays)
    theirs = peers.anastruct_frame(storeys, bays)
    for method in METHODS:
        results = handtrace.solve(problem, method).results
        assert results["distance_from_exact"] < 0.005
        # The peers' members stretch a little, so this only guards against a wrong model.
        assert abs(abs(results["end_moments"]["A0-A1"]) - theirs) < 0.01 * theirs
    ours = [partial(tables, problem, method) for method in METHODS]
    peer, other = (
        partial(work, storeys, bays) for work in (peers.anastruct_frame, peers.pynite_frame)
    )
    return row(f"{storeys} by {bays} frame", ours, peer, "anaStruct", target, rounds, other)


def beam(spans, target):
    problem = peers.beam_problem(spans)
    for method in METHODS:
        assert (
            abs(
                handtrace.solve(problem, method).results["reactions"]["A"]["y"]
                - peers.pycba_beam(spans)
            )
            < 0.005
        )
    ours = [partial(tables, problem, method) for method in METHODS]
    return row(f"{spans}-span beam", ours, partial(peers.pycba_beam, spans), "PyCBA", target, 101)


def bare_formulas(count):
    book = xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True})
    sheet = book.add_worksheet()
    for number in range(count):
        line, column = divmod(number, 200)
        sheet.write_formula(line, column, f"=-B{line + 1}*(C{column + 1}+D{line + 2})", None, 1.25)
    book.close()


def workbooks():
    rows = []
    for method in METHODS:
        trace = prepare(peers.frame_problem(10, 5), method, {}).trace()
        write = partial(exporters.as_file, trace, "workbook")
        book = openpyxl.load_workbook(io.BytesIO(write()), read_only=True)
        count = sum(cell.data_type == "f" for sheet in book for line in sheet.rows for cell in line)
        ours, bare = medians([write, partial(bare_formulas, count)], 5)
        rows.append([method, f"{count:,}", f"{ours:.0f}", f"{bare:.0f}", f"{ours / bare:.2f}"])
    return rows


def growth():
    rows = []
    problems = {f"{n}-span beam": peers.beam_problem(n) for n in (3, 100, 1000)}
    problems |= {
        f"{s} by {b} frame": peers.frame_problem(s, b) for s, b in ((10, 5), (10, 50), (30, 10))
    }
    for name, problem in problems.items():
        for method in METHODS:
            (taken,) = medians([partial(tables, problem, method)], 9 if "frame" in name else 101)
            tracemalloc.start()
            cells = sum(table.size for table in tables(problem, method).values())
            allocated = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            process = float(python("-c", PEAK_MEMORY, json.dumps(problem), method))
            rows.append(
                [name, method, f"{cells:,}", f"{taken:.1f}", f"{allocated:.1f}", f"{process:.0f}"]
            )
    return rows


def show(rows, *headers):
    print(tabulate(rows, headers, "github", disable_numparse=True), end="\n\n", flush=True)


if __name__ == "__main__":
    show(growth(), "Problem", "Method", "Table cells", "ms", "Allocated, MB", "Process, MB")
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            cold(folder),
            frame(1, 1, 3, 201),
            frame(10, 5, 0.6, 41),
            frame(30, 10, 0.4, 5),
            beam(100, 0.5),
        ]
    show(rows, "Work", "Moment distribution", "Kani", "Peer", "Target", "Pynite")
    show(workbooks(), "Workbook of 10 by 5", "Formulas", "ms", "Bare, ms", "Ratio")
