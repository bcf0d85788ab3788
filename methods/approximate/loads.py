"""The part of a problem's loads that a method works. The rest is named, never dropped silently."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from methods.mechanics.frame import Frame
from methods.model.loads import Couple, Force, Load, Misfit, SupportRotation, Temperature
from methods.model.options import Options
from methods.model.span_loads import PointLoad, SpanCouple, Spread
from methods.model.structure import Structure
from methods.working.opening import open_frame
from tracer.errors import NotApplicable
from tracer.numbers import significant
from tracer.trace import Trace

_FORCES = Force | PointLoad | Spread
_WORDS: dict[type, str] = {
    SupportRotation: "rotation",
    Temperature: "temperature",
    Misfit: "misfit",
}
_MOST_NAMED = 6


@dataclass(frozen=True)
class Part:
    name: str
    takes: Callable[[Load], bool]
    mend: str  # what works the rest

    def check(self, structure: Structure) -> None:
        if not any(self.takes(load) for load in structure.loads):
            raise NotApplicable(f"It works {self.name}, and the problem has none.")

    def frame(
        self, trace: Trace, structure: Structure, options: Options, *properties: str
    ) -> Frame:
        """Open the trace with the structure under this part of its loads."""
        rest = [
            _in_words(structure, load)
            for load in structure.loads
            if not self.takes(load) and (load.size or load.end_size)
        ]
        notes = list(structure.notes)
        if rest:
            more = f"; and {len(rest) - _MOST_NAMED} more" if len(rest) > _MOST_NAMED else ""
            notes.insert(
                0,
                f"Only the {self.name} are worked here, and every result, the exact ones too, is "
                f"for them alone. Left out: {'; '.join(rest[:_MOST_NAMED])}{more}. {self.mend}",
            )
        loads = [load for load in structure.loads if self.takes(load)]
        worked = replace(structure, loads=loads, notes=notes, mixed=False)
        trace.results["loads_left_out"] = rest
        return open_frame(trace, worked, options, properties=properties)


def _in_words(structure: Structure, load: Load) -> str:
    on = (structure.joints if load.on_joint else structure.members)[load.on].name
    size = significant(load.size)
    size += "" if load.end_size is None else f" to {significant(load.end_size)}"
    return " ".join(
        filter(None, (_WORDS.get(type(load), load.title.lower()), size, load.words, "on", on))
    )


SIDEWAYS = Part(
    "horizontal loads",
    lambda load: isinstance(load, _FORCES) and bool(load.direction[0]),
    "--method approximate-gravity works floor loads, and moment distribution works all together.",
)
FORCES = Part(
    "forces", lambda load: isinstance(load, _FORCES), "Moment distribution works all together."
)


def floor_loads(structure: Structure) -> Part:
    feet = {support.joint for support in structure.supports}

    def takes(load: Load) -> bool:
        if isinstance(load, Couple):
            return load.on not in feet
        if isinstance(load, SpanCouple):
            return not structure.members[load.on].direction[1]
        return isinstance(load, _FORCES) and not load.direction[0]

    return Part(
        "vertical loads and floor couples"
        if structure.has(Couple | SpanCouple)
        else "vertical loads",
        takes,
        "--method portal works side loads, and moment distribution works all together.",
    )
