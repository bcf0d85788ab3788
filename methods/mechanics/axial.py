"""Axial forces in a frame, from the equilibrium of its joints."""

from collections import defaultdict

from methods.mechanics.frame import Frame
from tracer.build import stack
from tracer.rules import ZERO, Cells, Rule, add


class AxialForces:
    """`pushes` (x and y, by joint) is every force on the joints but these and the reactions.

    `forces` is by member: the tension apart from any load along the member.
    """

    def __init__(self, frame: Frame, pushes: Cells, known: dict[int, Cells]) -> None:
        self.frame, self.known = frame, dict(known)
        top = frame.topology
        self.pushes = list(Cells(pushes.ids.T.ravel()))  # by freedom
        # By freedom, the share of each member's tension that pulls along it.
        self.pulls: dict[int, dict[int, float]] = defaultdict(dict)
        self.joints = top.joints.tolist()
        for member, along in enumerate(top.along.tolist()):
            for axis in (0, 1):
                if along[axis]:
                    self.pulls[2 * self.joints[member][0] + axis][member] = along[axis]
                    self.pulls[2 * self.joints[member][1] + axis][member] = -along[axis]
        self.unusable = frame.sways.held | set(frame.sways.props)
        self.shared: list[int] = []  # members whose force statics leaves open
        self._resolve_joints()
        self._share()
        self.forces = stack(self.known[member] for member in range(len(self.joints)))

    def unbalanced(self, freedom: int) -> Rule:
        """The sum of the forces known so far along a freedom."""
        pulls = self.pulls[freedom].items()
        return add(
            [self.pushes[freedom], *(s * self.known[m] for m, s in pulls if m in self.known)]
        )

    def _open(self, freedom: int) -> list[int]:
        if freedom in self.unusable:
            return []
        return [member for member in self.pulls[freedom] if member not in self.known]

    def _resolve_joints(self) -> None:
        """The method of joints, as far as it goes."""
        top = self.frame.topology
        waiting = list(range(len(top.joint_names)))
        waiting += [self.joints[member][1 - root] for member, root in reversed(top.overhangs)]
        while waiting:
            for member, force in self._at(waiting.pop()):
                self.known[member] = self.frame.trace.aside(force, "N", top.member_names[member])
                waiting += self.joints[member]

    def _at(self, joint: int) -> list[tuple[int, Rule]]:
        x, y = 2 * joint, 2 * joint + 1
        in_x, in_y = self._open(x), self._open(y)
        if len(in_x) == 1 and in_x == in_y:
            cos, sin = self.pulls[x][in_x[0]], self.pulls[y][in_x[0]]
            return [(in_x[0], -(cos * self.unbalanced(x) + sin * self.unbalanced(y)))]
        for freedom, members in ((x, in_x), (y, in_y)):
            if len(members) == 1:
                return [(members[0], -self.unbalanced(freedom) / self.pulls[freedom][members[0]])]
        if len(in_x) == 2 and in_x == in_y:
            (a, b), (c, d) = ([self.pulls[f][member] for member in in_x] for f in (x, y))
            if abs(determinant := a * d - b * c) > 1e-6:
                return [(in_x[0], (b * self.unbalanced(y) - d * self.unbalanced(x)) / determinant)]
        return []

    def _share(self) -> None:
        """The rest, as in a truss whose members stretch very little: by their EA/L."""
        frame, trace = self.frame, self.frame.trace
        rest = [member for member in range(len(self.joints)) if member not in self.known]
        freedoms = [freedom for freedom in sorted(self.pulls) if self._open(freedom)]
        right = {freedom: trace.aside(self.unbalanced(freedom)) for freedom in freedoms}
        if not any(right.values()):
            self.known |= dict.fromkeys(rest, ZERO)
            return
        members = frame.structure.members
        given = all(members[member].EA for member in rest)
        first = members[rest[0]].EA or 1.0
        stiffness = {
            m: trace.aside(((members[m].EA or 1.0) / first if given else 1.0) / frame.length[m])
            for m in rest
        }
        acts_on: dict[int, dict[int, float]] = {member: {} for member in rest}
        for freedom in freedoms:
            for member in self._open(freedom):
                acts_on[member][freedom] = self.pulls[freedom][member]
        upper: dict[int, dict[int, Rule]] = {freedom: {} for freedom in freedoms}
        for member, pulls in acts_on.items():
            for row in pulls:
                for column in (f for f in pulls if f >= row):
                    term = pulls[row] * pulls[column] * stiffness[member]
                    upper[row][column] = upper[row].get(column, ZERO) + term
        moves = self._eliminate(upper, dict(right))
        for member, pulls in acts_on.items():
            force = -stiffness[member] * add(share * moves[f] for f, share in pulls.items())
            self.known[member] = trace.aside(force, "N", frame.topology.member_names[member])
        if len(rest) > len(freedoms):
            self.shared = [member for member in rest if acts_on[member]]

    def _eliminate(
        self, upper: dict[int, dict[int, Rule]], right: dict[int, Rule]
    ) -> dict[int, Cells]:
        """Solve a sparse symmetric system, given by its upper triangle, as side working."""
        aside = self.frame.trace.aside
        for pivot in upper:
            row = upper[pivot] = {column: aside(entry) for column, entry in upper[pivot].items()}
            right[pivot] = aside(right[pivot])
            for other in (column for column in row if column > pivot):
                factor = aside(row[other] / row[pivot])
                right[other] = right[other] - factor * right[pivot]
                for column in (column for column in row if column >= other):
                    upper[other][column] = upper[other].get(column, ZERO) - factor * row[column]
        solved: dict[int, Cells] = {}
        for pivot, row in reversed(upper.items()):
            later = add(entry * solved[column] for column, entry in row.items() if column > pivot)
            solved[pivot] = aside((right[pivot] - later) / row[pivot])
        return solved
