"""Axial forces in a frame, from the equilibrium of its joints."""

from collections import defaultdict
from itertools import product

from methods.mechanics.elimination import Elimination, Equation, solve_together
from methods.mechanics.frame import Frame
from methods.model.quantities import AXIAL_FORCE
from tracer.build import stack
from tracer.rules import ZERO, Cells, Rule, add, rule


class AxialForces:
    """`pushes` (x and y, by joint) is every force on the joints but these and the reactions.

    `forces` is by member: the tension apart from any load along the member.
    """

    def __init__(self, frame: Frame, pushes: Cells, known: dict[int, Cells]) -> None:
        self.frame, self.known = frame, dict(known)
        topology = frame.topology
        self.pushes = list(Cells(pushes.ids.T.ravel()))  # by freedom
        # By freedom, the share of each member's tension that pulls along it.
        self.pulls: dict[int, dict[int, float]] = defaultdict(dict)
        self.joints = topology.joints.tolist()
        for member, along in enumerate(topology.along.tolist()):
            for axis in (0, 1):
                if along[axis]:
                    self.pulls[2 * self.joints[member][0] + axis][member] = along[axis]
                    self.pulls[2 * self.joints[member][1] + axis][member] = -along[axis]
        self.unusable = frame.sways.held | set(frame.sways.props)
        self.shared: list[int] = []  # members whose force statics leaves open
        self._resolve_joints()
        self._share()
        self.forces = stack(self.known[member] for member in range(len(self.joints)))

    def _equation(self, freedom: int) -> Equation[int]:
        pulls = {member: rule(share) for member, share in self.pulls[freedom].items()}
        return Equation("", pulls, [self.pushes[freedom]])

    def unbalanced(self, freedom: int) -> Rule:
        """The sum of the forces known so far along a freedom."""
        pulls = self.pulls[freedom].items()
        return add(
            [self.pushes[freedom], *(s * self.known[m] for m, s in pulls if m in self.known)]
        )

    def _write(self, force: Rule, member: int) -> Cells:
        return self.frame.trace.side_step(
            force, AXIAL_FORCE, self.frame.topology.member_names[member]
        )

    def _open(self, freedom: int) -> list[int]:
        if freedom in self.unusable:
            return []
        return [member for member in self.pulls[freedom] if member not in self.known]

    def _resolve_joints(self) -> None:
        """The method of joints, as far as it goes."""
        topology = self.frame.topology
        waiting = list(range(len(topology.joint_names)))
        waiting += [self.joints[member][1 - root] for member, root in reversed(topology.overhangs)]
        while waiting:
            for member in self._resolve(waiting.pop()):
                waiting += self.joints[member]

    def _resolve(self, joint: int) -> list[int]:
        """Find what one joint's equations can give, and return those members."""
        x, y = 2 * joint, 2 * joint + 1
        in_x, in_y = self._open(x), self._open(y)
        if len(in_x) == 1 and in_x == in_y:
            cos, sin = self.pulls[x][in_x[0]], self.pulls[y][in_x[0]]
            force = -(cos * self.unbalanced(x) + sin * self.unbalanced(y))
            self.known[in_x[0]] = self._write(force, in_x[0])
            return in_x
        for freedom, members in ((x, in_x), (y, in_y)):
            if len(members) == 1:
                force = -self.unbalanced(freedom) / self.pulls[freedom][members[0]]
                self.known[members[0]] = self._write(force, members[0])
                return members
        if len(in_x) != 2 or in_x != in_y:
            return []
        both = [self._equation(x), self._equation(y)]
        pair = Elimination(self.frame.trace, both, self.known, least=1e-6)
        pair.solve(self.known, lambda row, force: self._write(force, row.unknown))
        return in_x if pair.rows else []

    def _share(self) -> None:
        """The rest, as in a truss whose members stretch very little: by their EA/L."""
        frame, trace = self.frame, self.frame.trace
        rest = [member for member in range(len(self.joints)) if member not in self.known]
        freedoms = [freedom for freedom in sorted(self.pulls) if self._open(freedom)]
        right = {freedom: trace.side_step(self.unbalanced(freedom)) for freedom in freedoms}
        if not any(right.values()):
            self.known |= dict.fromkeys(rest, ZERO)
            return
        members = frame.structure.members
        given = all(members[member].section.EA for member in rest)
        first = members[rest[0]].section.EA or 1.0
        stiffness = {
            m: trace.side_step(
                ((members[m].section.EA or 1.0) / first if given else 1.0) / frame.length[m]
            )
            for m in rest
        }
        acts_on: dict[int, dict[int, float]] = {member: {} for member in rest}
        for freedom in freedoms:
            for member in self._open(freedom):
                acts_on[member][freedom] = self.pulls[freedom][member]
        rows: dict[int, dict[int, Rule]] = {freedom: {} for freedom in freedoms}
        for member, pulls in acts_on.items():
            for row, column in product(pulls, pulls):
                term = pulls[row] * pulls[column] * stiffness[member]
                rows[row][column] = rows[row].get(column, ZERO) + term
        equations = [Equation("", rows[freedom], [-right[freedom]]) for freedom in freedoms]
        moves = solve_together(trace, equations, lambda move, _: trace.side_step(move))
        for member, pulls in acts_on.items():
            force = -stiffness[member] * add(share * moves[f] for f, share in pulls.items())
            self.known[member] = self._write(force, member)
        if len(rest) > len(freedoms):
            self.shared = [member for member in rest if acts_on[member]]
