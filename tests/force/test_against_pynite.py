"""Seeded random structures, against Pynite's stiffness solution."""

import random

import pytest

import handtrace
from handtrace.problem.source import load
from methods.mechanics.determinacy import Equilibrium
from tests.force.problems import (
    ask_movements,
    grid_by_pynite,
    length_of,
    pynite_movements,
    random_grid,
    stretching_movements,
)
from tests.support.pynite import flat, solve_with_pynite
from tests.support.structures import (
    is_mechanism,
    random_beam,
    random_frame,
    random_gable,
    random_tangle,
)
from tests.support.trusses import random_truss, solve_truss_with_pynite

SEEDS = range(4)
BY_REDUNDANTS = ("flexibility", "least-work")
FORCES = ("end_moments", "reactions", "axial")


def stable_tangle(seed):
    tangles = map(random_tangle, range(50 * seed, 50 * seed + 50))
    return next(problem for problem in tangles if not is_mechanism(problem))


FRAMES = {
    "beam": lambda seed: random_beam(seed, awkward=seed % 2),
    "frame": lambda seed: random_frame(seed, awkward=seed % 2),
    "gable": random_gable,
    "tangle": stable_tangle,
}
each_frame = pytest.mark.parametrize("kind", FRAMES)
each_seed = pytest.mark.parametrize("seed", SEEDS)


def near(expected, share=2e-5, least=0):
    return pytest.approx(expected, abs=share * max(map(abs, expected.values())) + least)


def some_truss(seed):
    return random_truss(seed, space=seed % 2, redundant=seed % 5, strained=seed % 3)


@each_frame
@each_seed
def test_forces_of_frames(kind, seed):
    problem = FRAMES[kind](seed)
    expected = solve_with_pynite(problem, *FORCES)
    for method in ("flexibility", "least-work"):
        solution = handtrace.solve(problem, method)
        found = flat(solution.results, *FORCES)
        assert solution.converged
        assert {key: found[key] for key in expected} == near(expected, least=2e-3)


@each_frame
@each_seed
def test_movements_and_forces_of_frames(kind, seed):
    problem = ask_movements(FRAMES[kind](seed), seed)
    movements, forces = pynite_movements(problem), solve_with_pynite(problem, *FORCES)
    for method in ("unit-load", "castigliano", BY_REDUNDANTS[seed % 2]):
        results = handtrace.solve(problem, method).results
        assert results["found"] == near(movements, least=1e-8)
        found = flat(results, *FORCES)
        assert {key: found[key] for key in forces} == near(forces, least=2e-3)


@each_frame
@each_seed
def test_axial_terms(kind, seed):
    problem = ask_movements(FRAMES[kind](seed), seed) | {"defaults": {"EA": 3e5}}
    first, second = (
        handtrace.solve(problem, method, axial_terms=True).results
        for method in ("unit-load", BY_REDUNDANTS[seed % 2])
    )
    for results in (first, second):
        assert results["found"] == near(stretching_movements(problem, 3e5), 1e-7, 1e-12)
    assert flat(second, *FORCES) == near(flat(first, *FORCES), 1e-9)


@each_frame
@each_seed
def test_any_redundants_origins_and_sign_give_the_same_forces(kind, seed):
    problem, rng = FRAMES[kind](seed), random.Random(seed)
    structure = load(problem).problem.structure
    equilibrium = Equilibrium(structure)
    spare = equilibrium.surplus(rng.sample(equilibrium.restraints, len(equilibrium.restraints)))
    bending = [name for name, member in problem["members"].items() if not member.get("bar")]
    options = {
        "redundants": [restraint.name(structure) for restraint in spare],
        "origins": ["-".join(rng.sample(name.split("-"), 2)) for name in bending],
        "sign": "anticlockwise",
    }
    expected = {
        key: -value if "moment" in key else value
        for key, value in solve_with_pynite(problem, *FORCES).items()
    }
    found = flat(handtrace.solve(problem, "flexibility", **options).results, *FORCES)
    assert {key: found[key] for key in expected} == near(expected, least=2e-3)
    problem = ask_movements(problem, seed)
    results = handtrace.solve(problem, "unit-load", **options).results
    assert results["found"] == near(pynite_movements(problem), least=1e-8)
    reactions = {key: value for key, value in expected.items() if key.startswith("reactions")}
    assert flat(results, "reactions") == near(reactions, least=2e-3)


@each_frame
@each_seed
def test_moments_shears_and_forces_agree_with_moment_distribution(kind, seed):
    problem, rng = FRAMES[kind](seed), random.Random(seed)
    finds = []
    for name in problem["members"]:
        seen = "-".join(rng.sample(name.split("-"), 2))
        at = round(length_of(problem, name) * rng.randint(0, 9) / 10, 3)
        finds += [
            {"name": f"{kind} {name}", kind: seen} | ({} if kind == "force" else {"at": at})
            for kind in ("moment", "shear", "force")
        ]
    problem |= {"find": finds}
    expected = handtrace.solve(problem, "moment-distribution", tolerance=1e-9).results["found"]
    assert handtrace.solve(problem, "unit-load").results["found"] == near(expected, 1e-7)


@pytest.mark.parametrize("seed", range(15))
def test_trusses(seed):
    problem = ask_movements(some_truss(seed), seed, "xyz" if seed % 2 else "xy")
    forces = solve_truss_with_pynite(problem, "axial", "reactions")
    for method in ("flexibility", "least-work", "unit-load"):
        found = flat(handtrace.solve(problem, method).results, "axial", "reactions")
        assert found == near(forces, 1e-8)
    moved = solve_truss_with_pynite(problem, "displacements")
    expected = {find["name"]: moved[find["name"]] for find in problem["find"]}
    for method in ("unit-load", "castigliano", BY_REDUNDANTS[seed // 2 % 2]):
        assert handtrace.solve(problem, method).results["found"] == near(expected, 1e-8, 1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_grids(seed):
    problem = random_grid(seed)
    movements, reactions = grid_by_pynite(problem)
    for method in ("unit-load", "castigliano", BY_REDUNDANTS[seed % 2]):
        results = handtrace.solve(problem, method).results
        assert results["found"] == near(movements, 1e-8, 1e-12)
        assert {j: r["z"] for j, r in results["reactions"].items()} == near(reactions, 1e-8)


@each_frame
@each_seed
def test_maxwell_reciprocal_theorem_between_points_on_members(kind, seed):
    problem, rng = FRAMES[kind](seed), random.Random(seed)
    bending = [name for name, member in problem["members"].items() if not member.get("bar")]
    a, b = ("-".join(rng.sample(rng.choice(bending).split("-"), 2)) for _ in range(2))
    force = {"at": 0.3 * length_of(problem, a), "direction": rng.choice(["down", "right"])}
    couple = {"at": 0.6 * length_of(problem, b), "direction": "anticlockwise"}
    turned, moved = (
        handtrace.solve(problem | {"loads": [load], "find": [find | {"name": "it"}]}, "unit-load")
        for load, find in (
            ({"member": a, "point": 1, **force}, {"rotation": b, **couple}),
            ({"member": b, "moment": 1, **couple}, {"deflection": a, **force}),
        )
    )
    assert turned.results["found"] == near(moved.results["found"], 1e-8, 1e-14)
