"""A frame seen as storeys. Members and joints go by their numbers in the topology."""

from collections import Counter
from dataclasses import dataclass, field

from methods.model.topology import Topology
from tracer.errors import NotApplicable


@dataclass(frozen=True)
class Column:
    member: int
    foot: int
    head: int
    pinned: bool  # at its foot


@dataclass(eq=False)
class Storey:
    """One run of girders and the columns under it. Lists run from the left."""

    columns: list[Column]
    girders: list[int]  # girder i joins the heads of columns i and i + 1
    overhangs: list[int]
    joints: list[int]  # of the floor, tips included
    name: str = ""
    level: int = 1
    carries: list["Storey"] = field(default_factory=list)


class Storeys:
    """`downwards` lists the storeys so that each comes after those that stand on it."""

    def __init__(self, topology: Topology) -> None:
        self.topology, self.structure = topology, topology.structure
        self.pairs: list[list[int]] = topology.joints.tolist()
        self.feet = self._feet()
        self.under: dict[int, Column] = {}  # this and the next three are by joint
        self.over: dict[int, Column] = {}
        self.left: dict[int, int] = {}
        self.right: dict[int, int] = {}
        for member in range(len(self.pairs)):
            self._place(member)
        self._check_joints()
        firsts = [joint for joint in self.right if joint not in self.left]
        firsts.sort(key=lambda joint: (-self.y(joint), self.x(joint)))
        self.downwards = [self._storey(joint) for joint in firsts]
        self._stack()

    def x(self, joint: int) -> float:
        return self.structure.joints[joint].at[0]

    def y(self, joint: int) -> float:
        return self.structure.joints[joint].at[1]

    def ends(self, member: int) -> tuple[int, int]:
        """A column's foot and head ends, or a girder's left and right."""
        first, second = self.topology.ends[member].tolist()
        return first, second

    def is_even(self, storey: Storey, *, feet: bool = True) -> bool:
        """Whether its columns are of one length and, with `feet`, all fixed or all pinned."""
        first = storey.columns[0]
        return all(
            abs(self.topology.length[column.member] / self.topology.length[first.member] - 1) < 1e-9
            and (column.pinned == first.pinned or not feet)
            for column in storey.columns
        )

    def _feet(self) -> dict[int, bool]:
        """For each support, whether it is pinned."""
        for support in self.structure.supports:
            if support.springs or support.holds not in (("x", "y"), ("x", "y", "rotation")):
                raise NotApplicable(
                    "It needs fixed or pinned feet, and the support at "
                    f"{self.topology.joint_names[support.joint]} is neither."
                )
        return {s.joint: "rotation" not in s.holds for s in self.structure.supports}

    def _place(self, member: int) -> None:
        topology, (first, second) = self.topology, self.pairs[member]
        name, (cos, sin) = topology.member_names[member], topology.along[member].tolist()
        hinged_first, hinged_second = topology.released[member].tolist()
        if cos and sin:
            raise NotApplicable(f"It needs upright columns and level girders, and {name} slopes.")
        if hinged_second or (hinged_first and first not in self.feet):
            raise NotApplicable(f"It needs rigid joints, and member {name} has a hinged end.")
        if second in (self.left if cos else self.under) or first in (
            self.right if cos else self.over
        ):
            raise NotApplicable(f"Member {name} overlaps another.")
        if cos:
            self.right[first] = self.left[second] = member
        else:
            pinned = hinged_first or self.feet.get(first, False)
            self.over[first] = self.under[second] = Column(member, first, second, pinned)

    def _check_joints(self) -> None:
        if not self.under:
            raise NotApplicable("It works frames of columns and girders, and this has no columns.")
        for joint, name in enumerate(self.topology.joint_names):
            girders = [side[joint] for side in (self.left, self.right) if joint in side]
            if joint in self.feet:
                if girders or joint in self.under:
                    raise NotApplicable(
                        f"Supports may be only at the feet of columns, and {name} is not."
                    )
            elif not girders:
                raise NotApplicable(
                    f"Each column must be uniform from floor to floor, and no girder meets {name}."
                )
            elif joint not in self.under and (len(girders) > 1 or joint in self.over):
                raise NotApplicable(
                    f"Each girder must be uniform from column to column, and none is under {name}."
                )

    def _storey(self, first: int) -> Storey:
        joints, members = [first], []
        while joints[-1] in self.right:
            members.append(self.right[joints[-1]])
            joints.append(self.pairs[members[-1]][1])
        columns = [self.under[joint] for joint in joints if joint in self.under]
        if len(columns) < 2:
            raise NotApplicable(
                f"A storey needs two columns or more, and that at "
                f"{self.topology.joint_names[first]} "
                "has fewer."
            )
        girders = [m for m in members if all(joint in self.under for joint in self.pairs[m])]
        return Storey(columns, girders, [m for m in members if m not in girders], joints)

    def _stack(self) -> None:
        floor_of = {joint: storey for storey in self.downwards for joint in storey.joints}
        for storey in reversed(self.downwards):
            below = {floor_of.get(column.foot) for column in storey.columns}
            if len(below) > 1:
                raise NotApplicable(
                    "A storey's columns must all stand on one floor or all on supports, and "
                    f"those under {self._reach(storey)} do not."
                )
            if base := below.pop():
                base.carries.append(storey)
                storey.level = base.level + 1
        alike = Counter(storey.level for storey in self.downwards)
        for storey in self.downwards:
            block = f", {self._reach(storey)}" if alike[storey.level] > 1 else ""
            storey.name = f"Storey {storey.level}{block}"

    def _reach(self, storey: Storey) -> str:
        names = self.topology.joint_names
        return f"{names[storey.columns[0].head]} to {names[storey.columns[-1].head]}"
