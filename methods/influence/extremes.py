"""The largest and smallest effect of the moving loads on one line."""

from dataclasses import dataclass
from typing import Any

from methods.influence.areas import Areas
from methods.influence.figures import worst_positions
from methods.influence.line import NESTED, Line, leeway
from methods.influence.loads import Loads
from methods.influence.positions import Patch, Train
from tracer.arithmetic import Kind
from tracer.build import if_less, largest, maximum, minimum, smallest, stack
from tracer.entries import Entry, SignWord
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import by_columns

SHEET = "Moving loads"
_SIGNS = {"max": 1, "min": -1}


@dataclass(frozen=True)
class Trials:
    """A table's positions and effects."""

    line: Line
    positions: Cells
    effects: Cells

    def worst(self, sign: int) -> Rule:
        return largest(self.effects) if sign > 0 else smallest(self.effects)

    @property
    def noise(self) -> float:
        return leeway(float(abs(self.line.trace.value(self.effects)).max()))

    def position(self, worst: Cells) -> Rule:
        """The first position at which the effect has this value."""
        found: Rule = self.positions[-1]
        for row in reversed(range(len(self.effects) - 1)):
            found = if_less(abs(self.effects[row] - worst), self.noise, self.positions[row], found)
            if row and not row % NESTED:
                found = self.line.trace.side_step(found, "s", f"row {row + 1} or later")
        return found


def _table(
    load: Train | Patch, heading: Heading, working: list[tuple[str, str]], units: tuple[str, str]
) -> Trials:
    line, trials = load.line, load.trials()
    rows = [load.work(trial, shown=True) for trial in trials]
    if line.pieces.curved or isinstance(load, Patch):
        load.balance.guard()
    positions, effects = stack(row.position for row in rows), stack(row.effect for row in rows)
    columns: list[tuple[str, str, Any]] = [("Left end s", units[0], positions)]
    columns += [(*named, [row.working[n] for row in rows]) for n, named in enumerate(working)]
    labels = [trial.label for trial in trials]
    by_columns(line.trace, heading, labels, [*columns, ("Effect", units[1], effects)])
    return Trials(line, positions, effects)


def show_extremes(line: Line, areas: Areas, loads: Loads, *, moment: bool) -> Cells:
    """Write the critical positions and the extremes, and return the largest effect."""
    trace, units = line.trace, loads.units
    unit = units.moment if moment else units.force
    trains, patch = [], None
    if loads.names or loads.length:
        text = "The effect can be worst only as a load passes a point at which the line changes"
        text += ", or where it is stationary." if line.pieces.curved or loads.length else "."
        trace.section("Critical positions", text, SHEET)
    for way in loads.ways:
        id, title = [("positions", "as given"), ("positions-reversed", "turned round")][way]
        title = f"Positions of the train, {title}" if len(loads.ways) > 1 else "Positions tried"
        working = [(f"η under {name}", units.length * moment) for name in loads.names]
        heading = Heading(id, title, "Position")
        trains.append(_table(Train(line, loads, way), heading, working, (units.length, unit)))
    if loads.length:
        heading = Heading("patch-positions", "Positions of the patch", "Position")
        working = [("Right end", units.length), ("Area", units.of(0, 1 + moment))]
        patch = _table(Patch(line, loads), heading, working, (units.length, unit))
    parts = len(trains[:1]) + bool(loads.udl) + bool(loads.dead)
    text = "Each load is placed for its own worst effect, and the effects are added." * (parts > 1)
    trace.section("Largest and smallest effect", text, SHEET)
    rows = [_extreme(key, trains, patch, areas, loads) for key in _SIGNS]
    lengths = {"Train at": units.length, "Patch at": units.length, "Way round": ""}
    notes = ["A position is that of the load's left end."] * bool(trains or patch)
    by_columns(
        trace,
        Heading("extremes", "Largest and smallest effect", notes=notes),
        ["Largest", "Smallest"],
        [(name, lengths.get(name, unit), [row[name] for row in rows]) for name in rows[0]],
    )
    trace.draw(lambda: worst_positions(line, loads, trace.results, unit))
    value: Cells = trace.results["max"]["value"]
    return value


def _extreme(
    key: str, trains: list[Trials], patch: Trials | None, areas: Areas, loads: Loads
) -> dict[str, Entry]:
    trace, sign = loads.trace, _SIGNS[key]
    word = "largest" if sign > 0 else "smallest"
    row: dict[str, Entry] = {}
    result: dict[str, Any] = {}
    effects: dict[str, Cells] = {}
    why, where = f"The {word} of the effects tried.", "The position that gives it."
    if trains:
        each = [trace.side_step(train.worst(sign), key) for train in trains]
        worst = trace.put((maximum if sign > 0 else minimum)(*each), key, "wheels", why=why)
        place = trains[0].position(worst)
        if len(trains) > 1:
            gain = trace.side_step(sign * (each[1] - each[0]) - trains[0].noise / 2)
            place = if_less(0, gain, trains[1].position(worst), place)
            row["Way round"] = SignWord(gain, "turned round", "as given", "as given", 0.0)
            result["reversed"] = bool(trace.value(gain) > 0)
        row["Train at"] = result["position"] = trace.put(
            place, "s", key, kind=Kind.PLAIN, why=where
        )
        row["Wheels"] = effects["Wheels"] = worst
    if patch:
        worst = trace.put(patch.worst(sign), key, "patch", why=why)
        row["Patch at"] = trace.put(patch.position(worst), "s", key, kind=Kind.PLAIN, why=where)
        result["patch_position" if trains else "position"] = row["Patch at"]
        row["Patch"] = effects["Patch"] = worst
    elif loads.udl:
        area = areas.positive if sign > 0 else areas.negative
        row["Uniform load"] = effects["Uniform load"] = trace.put(
            loads.udl * area,
            key,
            "uniform load",
            why="The intensity times the areas of one sign.",
            mistakes=lambda: [("the whole length loaded", loads.udl * areas.net)],
        )
    if loads.dead:
        why = "The dead load times the net area."
        dead = trace.put(loads.dead * areas.net, key, "dead load", why=why)
        row["Dead load"] = effects["Dead load"] = dead
    value = next(iter(effects.values()))
    if len(effects) > 1:
        row["Total"] = value = trace.put(add(effects.values()), key)
    trace.results[key] = {"value": value, **result}
    return row


def unshown_extremes(line: Line, loads: Loads) -> tuple[Rule, Rule]:
    """The largest and smallest effect, with only the two worst positions worked."""
    high: Rule = ZERO
    low: Rule = ZERO
    if loads.dead or (loads.udl and not loads.length):
        areas = Areas([line])
        spread = ZERO if loads.length else loads.udl
        high = spread * areas.positive + loads.dead * areas.net
        low = spread * areas.negative + loads.dead * areas.net
    groups: list[list[Train | Patch]] = [[Train(line, loads, way) for way in loads.ways]]
    groups.append([Patch(line, loads)] if loads.length else [])
    for group in filter(None, groups):
        tried = [(load.estimate(trial), load, trial) for load in group for trial in load.trials()]
        tried.sort(key=lambda item: item[0])
        least, most = (load.work(trial, shown=False) for _, load, trial in (tried[0], tried[-1]))
        high, low = high + most.effect, low + least.effect
    return high, low
