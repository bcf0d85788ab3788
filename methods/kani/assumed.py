"""Rotation contributions that the iteration starts from."""

import math

from methods.kani.rotation import RotationFactors
from methods.model.quantities import ROTATION_CONTRIBUTION
from tracer.errors import HandtraceError, suggest
from tracer.rules import Cells


def assumed_values(rotation: RotationFactors) -> tuple[list[int], Cells]:
    """The ends that --assumed names, and their values as inputs."""
    frame = rotation.frame
    names = frame.topology.names_of(rotation.turning)
    ends = dict(zip(names, rotation.turning.tolist(), strict=True))
    known = {form.casefold(): name for name in names for form in (name, name.replace("-", ""))}
    values: dict[str, float] = {}
    for entry in frame.options.assumed:
        given, _, number = (part.strip() for part in entry.partition("="))
        name = given if given in ends else known.get(given.casefold())
        if name is None:
            raise HandtraceError(
                f'assumed: "{given}" is not an end that has a rotation contribution. '
                + suggest(given, names)
            )
        try:
            values[name] = float(number.replace("−", "-"))
        except ValueError:
            values[name] = math.nan
        if not abs(values[name]) < 1e15:
            raise HandtraceError(f'assumed: "{entry}" needs a number, as in {name}=-8.5.')
    symbol = ROTATION_CONTRIBUTION.written("M'0")
    return [ends[name] for name in values], frame.trace.input([*values.values()], symbol, [*values])
