"""Members from floor to floor and from column to column, however the file divides them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from methods.model.loads import Load
from methods.model.span_loads import PointLoad, SpanCouple, Spread
from methods.model.structure import Find, Member, Structure

Run = list[tuple[int, bool]]  # members end to end, each with whether it points backwards


class _Place(NamedTuple):
    """Where a piece lies in its whole member."""

    member: int
    backwards: bool
    before: float
    after: float

    def seen(self, reverse: bool) -> tuple[bool, float]:
        """For distances along the piece: whether they run from the whole's end, and their start."""
        reverse = reverse != self.backwards
        return reverse, self.after if reverse else self.before


def unbroken(structure: Structure) -> Structure:
    """The structure without the joints that only divide a straight, uniform member."""
    inner = _inner_joints(structure)
    if not inner:
        return structure
    kept = [joint for joint in range(len(structure.joints)) if joint not in inner]
    numbers = {joint: number for number, joint in enumerate(kept)}
    members: list[Member] = []
    places: dict[int, _Place] = {}
    for run in _runs(structure, inner):
        whole, before = _whole(structure, run), 0.0
        for number, backwards in run:
            reached = before + structure.members[number].length
            places[number] = _Place(len(members), backwards, before, whole.length - reached)
            before = reached
        members.append(replace(whole, start=numbers[whole.start], end=numbers[whole.end]))

    def moved(load: Load) -> Load:
        if load.on_joint and load.on in numbers:
            return replace(load, on=numbers[load.on])
        if load.on_joint:
            piece = inner[load.on][0]
            at = structure.members[piece].length * (structure.members[piece].end == load.on)
            load = replace((SpanCouple if load.turns else PointLoad)(**vars(load)), on=piece, at=at)
        place, length = places[load.on], structure.members[load.on].length
        if not (place.before or place.after):
            return replace(load, on=place.member)
        reverse, start = place.seen(load.reverse)
        spread = isinstance(load, Spread)
        to = min(start + (load.to or length), members[place.member].length) if spread else None
        return replace(load, on=place.member, reverse=reverse, at=start + (load.at or 0), to=to)

    names = ", ".join(structure.joints[joint].name for joint in inner)
    note = f"Members are taken whole, without the joints that only divide them: {names}."
    return replace(
        structure,
        joints=[structure.joints[joint] for joint in kept],
        members=members,
        supports=[
            replace(s, joint=numbers[s.joint]) for s in structure.supports if s.joint in numbers
        ],
        loads=[moved(load) for load in structure.loads],
        finds=list(_questions(structure, places)),
        notes=[*structure.notes, note],
    )


def _inner_joints(structure: Structure) -> dict[int, list[int]]:
    """Each with its two members."""
    meeting: dict[int, list[int]] = {}
    barred = {support.joint for support in structure.supports if support.holds or support.springs}
    for number, member in enumerate(structure.members):
        for joint, released in zip((member.start, member.end), member.released, strict=True):
            meeting.setdefault(joint, []).append(number)
            if released or member.bar:
                barred.add(joint)

    def continues(joint: int, a: Member, b: Member) -> bool:
        sign = 1 if (a.end == joint) == (b.start == joint) else -1
        in_line = a.direction == tuple(sign * part for part in b.direction)
        return in_line and (a.section.EI, a.section.EA) == (b.section.EI, b.section.EA)

    return {
        joint: pair
        for joint, pair in sorted(meeting.items())
        if len(pair) == 2 and joint not in barred
        if continues(joint, structure.members[pair[0]], structure.members[pair[1]])
    }


def _runs(structure: Structure, inner: dict[int, list[int]]) -> Iterator[Run]:
    taken: set[int] = set()
    for number, first in enumerate(structure.members):
        if number in taken or (first.start in inner and first.end in inner):
            continue
        backwards = first.start in inner
        run, joint = [(number, backwards)], first.start if backwards else first.end
        while joint in inner:
            onward = next(piece for piece in inner[joint] if piece != run[-1][0])
            piece = structure.members[onward]
            run.append((onward, piece.end == joint))
            joint = piece.start if piece.end == joint else piece.end
        taken.add(run[-1][0])
        yield run


def _whole(structure: Structure, run: Run) -> Member:
    (first, back), (last, last_back) = ((structure.members[n], b) for n, b in (run[0], run[-1]))
    start, end = first.end if back else first.start, last.start if last_back else last.end
    x, y, z = (-part + 0.0 if back else part for part in first.direction)
    return replace(
        first,
        name=f"{structure.joints[start].name}-{structure.joints[end].name}",
        start=start,
        end=end,
        length=sum(structure.members[number].length for number, _ in run),
        direction=(x, y, z),
        released=(first.released[back], last.released[not last_back]),
    )


def _questions(structure: Structure, places: dict[int, _Place]) -> Iterator[Find]:
    """Those that statics answers, and that mean the same of the whole member."""
    for find in structure.finds:
        if find.member is None or find.kind not in ("moment", "shear", "force"):
            continue
        place, piece = places[find.member], structure.members[find.member]
        reverse, start = place.seen(find.reverse)
        near = piece.end if find.reverse else piece.start
        # At the piece's start the answer lies past the joint's load; on the whole, before it.
        past_load = any(load.on_joint and load.on == near for load in structure.loads)
        if find.at or not start or (find.at is not None and not past_load):
            at = None if find.at is None else start + find.at
            yield replace(find, member=place.member, reverse=reverse, at=at)
