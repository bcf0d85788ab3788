"""The half-structure shortcuts for a frame that is its own mirror image."""

from dataclasses import dataclass

import numpy as np

from methods.mechanics.frame import Frame
from tracer.build import largest
from tracer.errors import HandtraceError
from tracer.rules import Array, Cells, Rule, add, rule


@dataclass(frozen=True)
class Half:
    """The left half under symmetric or antisymmetric moments. Arrays are by end, unless noted."""

    symmetric: bool
    kept: Array
    crossing: Array  # ends of members that cross the axis
    share: Array  # a half for members and springs on the axis that bend with it; else one
    locked: Array  # by node: on the axis, and so unable to turn
    node_share: Array  # by node: the part of a couple on it that the half carries
    source: Array  # the kept end that gives each end's moment,
    factor: Array  # and what it is multiplied by


class Mirror:
    """Pairs each joint and end with its image in the upright axis of the frame."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        topology, structure = frame.topology, frame.structure
        places = np.array([joint.at[:2] for joint in structure.joints])
        places[:, 0] -= (places[:, 0].min() + places[:, 0].max()) / 2
        keys = (places / topology.length.max()).round(8).tolist()
        numbers = {(x, y): joint for joint, (x, y) in enumerate(keys)}
        images = [numbers.get((-x, y), -1) for x, y in keys]
        self.side: Array = np.sign([x for x, _ in keys])
        pairs = list(
            zip(topology.joint.tolist(), topology.joint[topology.far].tolist(), strict=True)
        )
        ends = {pair: end for end, pair in enumerate(pairs)}
        self.image: Array = np.array([ends.get((images[a], images[b]), -1) for a, b in pairs])
        self._check()

    def _check(self) -> None:
        frame, topology = self.frame, self.frame.topology
        stiffness = frame.trace.value(frame.EI)[topology.member] * ~topology.is_spring
        for end in topology.spring_ends.tolist():
            stiffness[end] = frame.trace.value(frame.given.springs[topology.joint[end], "rotation"])
        image, unlike = self.image, self.image < 0
        unlike |= ~np.isclose(stiffness, stiffness[image], rtol=1e-9, atol=0)
        for by_end in (
            topology.fixed[topology.node],
            topology.stiff,
            topology.node == topology.joint,
        ):
            unlike |= by_end != by_end[image]
        unlike |= (self.side[topology.joint] * self.side[topology.joint[topology.far]] < 0) & (
            topology.far != image
        )
        if (unlike := unlike & ~topology.of_bar).any():
            raise HandtraceError(
                f"half: the structure is not symmetric about an upright axis; member end "
                f"{topology.end_names[unlike.argmax()]} has no mirror image. Leave out --half."
            )
        self.image = np.where(image < 0, np.arange(len(image)), image)

    def half_for(
        self,
        moments: Cells,
        couples: Cells,
        *,
        guard: bool = True,
        only_antisymmetric: bool = False,
    ) -> Half | None:
        """The shortcut that fits tables with these fixed-end moments and joint couples, if any."""
        frame, topology = self.frame, self.frame.topology
        loads = (moments, couples[topology.joint])
        noise = 1e-9 * max(abs(frame.trace.value(cells)).max() for cells in loads)
        for sign in (-1, 1)[only_antisymmetric:]:
            gaps = [abs(cells[..., self.image] - sign * cells) for cells in loads]
            if all(frame.trace.value(gap).max() <= noise for gap in gaps):
                gaps += [
                    abs(cells[topology.member] - cells[topology.member[self.image]])
                    for cells in (frame.EI, frame.length)
                ]
                if frame.given.geometry.slopes:
                    cosines = rule(abs(topology.along[topology.member, 0]))
                    gaps.append(
                        abs(cosines - rule(abs(topology.along[topology.member[self.image], 0])))
                    )
                if guard:
                    self._guard(gaps)
                return self._half(symmetric=sign < 0)
        return None

    def _guard(self, gaps: list[Rule]) -> None:
        self.frame.trace.guard(
            lambda: largest(largest(add(gaps))) - 1e-6,
            "The problem is no longer symmetric, so a half cannot stand for it. Solve it again.",
        )

    def _half(self, *, symmetric: bool) -> Half:
        topology = self.frame.topology
        near, far = self.side[topology.joint], self.side[topology.joint[topology.far]]
        on_axis = (near == 0) & (far == 0)
        kept = (near < 0) | ((near == 0) & (far < 0)) | (on_axis & (not symmetric))
        locked = np.zeros(len(topology.rotates), dtype=bool)
        locked[: len(self.side)] = (self.side == 0) & symmetric
        factor = np.where(kept, 1.0, -1.0 if symmetric else 1.0)
        factor[on_axis] = 0 if symmetric else 2
        source = np.where(kept, np.arange(len(kept)), self.image)
        share, node_share = (
            np.where(on_axis, 0.5, 1.0),
            np.where(self.side[topology.node_joint], 1.0, 0.5),
        )
        return Half(symmetric, kept, near * far < 0, share, locked, node_share, source, factor)


def is_symmetric_case(frame: Frame, moments: Cells) -> bool:
    """Whether symmetry alone shows that no prop is loaded, given the fixed-end moments."""
    topology, sways = frame.topology, frame.plain
    try:
        mirror = Mirror(frame)
    except HandtraceError:
        return False
    half = mirror.half_for(moments, frame.couples, guard=False)
    if half is None or not half.symmetric or sways.elastic:
        return False
    # Symmetric moments do no work in an antisymmetric sway; nor may the loads.
    drift = sways.drift[: sways.count, topology.member] * ~topology.is_spring
    forces = frame.trace.value(frame.loading.forces)
    work = np.einsum("sja,aj->s", sways.moves[: sways.count], forces)
    return (
        np.allclose(drift, drift[:, mirror.image]) and abs(work).max() <= 1e-12 * abs(forces).max()
    )
