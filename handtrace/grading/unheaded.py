"""Lines under headings that name nothing, or none: each column is known by its values."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product

from handtrace.grading.lines import foot, heading, new_table
from handtrace.grading.names import Names
from handtrace.grading.pages import Page
from tracer.marking.script import Entry, Line

Family = Mapping[str, Sequence[float]]  # by name, in our order: its numbers, sorted
Tracks = dict[int, list[Entry]]  # by column, or by row
_PLACED = 0.1  # what a column earns for merely standing in its turn
_UNDER = 0.5  # and for standing under its joint


def unheaded(
    page: Page, families: Sequence[Family], names: Names, taken: Collection[Entry]
) -> Iterator[Line]:
    last: dict[int, str] = {}  # the names of the columns of the table above
    table = 0
    for block in _blocks(page, taken):
        ways = []
        for part in _parts(page, block):
            across = _best(part, "column", families, _joints_above(page, part, names))
            used = {entry.column for entry in part}
            inherits = used <= last.keys() and (len(used) > 1 or not across[0])
            ways.append((part, (len(part), last) if inherits else across, inherits))
        score, rows = _best(block, "row", families, {})
        if score > sum(score for _, (score, _), _ in ways):
            yield from _down(page, block, rows)
            continue
        for part, (_, columns), inherits in ways:
            if columns:
                last, table = columns, table if inherits else new_table()
                for row in sorted({entry.row for entry in part}):
                    entries = {key: page.at(row, column) for column, key in columns.items()}
                    left = range(min(columns) - 1, max(min(columns) - 4, -1), -1)
                    yield Line(
                        next(filter(None, (page.text(row, c) for c in left)), ""), entries, table
                    )


def _down(page: Page, block: Sequence[Entry], rows: Mapping[int, str]) -> Iterator[Line]:
    table = new_table()
    for column in sorted({entry.column for entry in block}):
        entries = {key: page.at(row, column) for row, key in rows.items()}
        yield Line(heading(page, min(rows), column), entries, table, foot(page, max(rows), column))


def _blocks(page: Page, taken: Collection[Entry]) -> Iterator[list[Entry]]:
    """Runs of rows that have numbers. Where every other row is left empty, that parts none."""
    by_row = _tracks(
        [
            e
            for e in page.cells.values()
            if e.number is not None and e not in taken and e not in page.counting
        ],
        "row",
    )
    rows = sorted(by_row)
    step = max(min((b - a for a, b in pairwise(rows)), default=1), 1)
    step = step if step == 2 else 1
    for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - step * pair[0]):
        if len(block := [entry for _, row in run for entry in by_row[row]]) > 1:
            yield block


def _parts(page: Page, block: Sequence[Entry]) -> Iterator[list[Entry]]:
    """Tables side by side have a column of labels between them."""
    rows, columns = {entry.row for entry in block}, _tracks(block, "column")
    part: list[Entry] = []
    for column in range(min(columns), max(columns) + 1):
        if 2 * sum(any(map(str.isalpha, page.text(row, column))) for row in rows) > len(rows) > 2:
            yield from [part] * bool(part)
            part = []
        else:
            part += columns.get(column, ())
    yield from [part] * bool(part)


def _tracks(entries: Sequence[Entry], along: str) -> Tracks:
    tracks: Tracks = defaultdict(list)
    for entry in entries:
        tracks[getattr(entry, along)].append(entry)
    return dict(sorted(tracks.items()))


def _joints_above(page: Page, part: Sequence[Entry], names: Names) -> dict[int, str]:
    """By column, the joint that heads it or the nearest to its left."""
    top, joints, joint = min(entry.row for entry in part), {}, ""
    for column in range(max(entry.column for entry in part) + 1):
        name = names.find(page.text(top - 1, column))
        joints[column] = joint = name.key if name else joint
    return joints


def _best(
    entries: Sequence[Entry], along: str, families: Sequence[Family], joints: Mapping[int, str]
) -> tuple[float, dict[int, str]]:
    """The name of each track in the family that they fit best, and how well; or none."""
    best: tuple[float, dict[int, str]] = 0.0, {}
    tracks, across = _tracks(entries, along), "row" if along == "column" else "column"
    for family in (f for f in families if len(f) / 2 <= len(tracks) <= 3 * len(f) + 2):
        equal = {(n, key): _equal(tracks[n], family[key]) for n in tracks for key in family}
        named, _ = _paired(tracks, family, joints, {pair: len(e) for pair, e in equal.items()})
        # Sizes alone may not tell two members apart. Each line has one sign, though.
        signs = Counter[int]()
        for entry, sign in (each for pair in named.items() for each in equal[pair].values()):
            signs[getattr(entry, across)] += sign
        hits = {
            pair: sum(1 - 0.4 * (sign * signs[getattr(e, across)] < 0) for e, sign in each.values())
            for pair, each in equal.items()
        }
        named, score = _paired(tracks, family, joints, hits)
        under = (joints.get(n, "") == key.partition("-")[0] for n, key in named.items())
        known = sum(hits[pair] > 0 or own for pair, own in zip(named.items(), under, strict=True))
        if known >= max(2, 0.6 * len(named)) and score > best[0]:
            best = score, dict(sorted(named.items()))
    return best


def _paired(
    tracks: Tracks, family: Family, joints: Mapping[int, str], hits: Mapping[tuple[int, str], float]
) -> tuple[dict[int, str], float]:
    """In our order, unless another is clearly better."""
    scores = {
        (n, key): hit
        + _PLACED
        + len(tracks[n]) / 100
        + _UNDER * key.startswith(f"{joints.get(n)}-")
        for (n, key), hit in hits.items()
    }
    ways = _in_order(list(tracks), list(family), scores), _in_any_order(scores)
    usual, mixed = (sum(hits[pair] for pair in way.items()) for way in ways)
    named = ways[mixed > usual + 1.5]
    return named, sum(scores[pair] for pair in named.items())


def _equal(track: Sequence[Entry], values: Sequence[float]) -> dict[float, tuple[Entry, int]]:
    """By size, the entries of a track that are among some values, each with its sign to them."""
    found = {}
    for entry, sign in product((*track[:12], *track[-2:]), (-1, 1)):
        number = sign * (entry.number or 0)
        place, room = bisect_left(values, number), 0.012 * abs(number) + entry.last_place / 2
        for value in values[max(place - 1, 0) : place + 1] if number else ():
            if abs(value - number) <= room:
                found[abs(value)] = entry, sign
    return found


def _in_order(
    tracks: Sequence[int], keys: Sequence[str], scores: Mapping[tuple[int, str], float]
) -> dict[int, str]:
    """The best pairing that keeps both in their order, leaving out any of either."""
    Path = tuple[float, tuple[tuple[int, str], ...]]
    above: list[Path] = [(0.0, ())] * (len(keys) + 1)
    for track in tracks:
        row = above[:1]
        for n, key in enumerate(keys):
            paired = above[n][0] + scores[track, key], (*above[n][1], (track, key))
            row.append(max(row[n], above[n + 1], paired, key=lambda path: round(path[0], 9)))
        above = row
    return dict(above[-1][1])


def _in_any_order(scores: Mapping[tuple[int, str], float]) -> dict[int, str]:
    named: dict[int, str] = {}
    used = set()
    for track, key in sorted(scores, key=lambda pair: -scores[pair]):
        if track not in named and key not in used:
            named[track] = key
            used.add(key)
    return named
