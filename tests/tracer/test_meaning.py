"""Every cell knows its quantity, dimension, stage and role."""

import numpy as np
import pytest

from methods.model import quantities
from tests.support import example, trace_of
from tests.support.edits import entries
from tracer.meaning import MOMENT, Dimension
from tracer.meanings import Meanings


def test_a_carry_over_knows_what_it_is():
    trace = trace_of(example("sway-portal"))
    meaning = Meanings(trace).of(entries(trace)["sway-1", "Carry-over 1", "A-B"])
    assert meaning.quantity.is_a(quantities.CARRY_OVER)
    assert (meaning.symbol, meaning.dimension) == ("CO1(A-B)", MOMENT)
    assert (meaning.stage, meaning.role) == ("Trial sways", "essential")


def test_a_stiffness_takes_its_dimension_from_its_rule():
    trace = trace_of(example("sway-portal"))
    cells, meanings = entries(trace), Meanings(trace)
    assert meanings.of(cells["factors", "B-A", "k"]).dimension == MOMENT
    assert meanings.of(cells["members", "A-B", "EI"]).dimension == Dimension(1, 2)
    assert meanings.of(cells["members", "A-B", "EI"]).role == "given"


@pytest.mark.parametrize("method", ["moment-distribution", "kani", "slope-deflection", "stiffness"])
@pytest.mark.parametrize("name", ["sway-portal", "two-storey-frame", "settlement-and-overhang"])
def test_each_rule_has_the_dimension_that_its_table_states(name, method):
    """A length left in a rule as a bare number would show here."""
    trace = trace_of(example(name), method)
    meanings, compared = Meanings(trace), 0
    for cell in np.flatnonzero(trace.shown).tolist():
        stated, worked = meanings.stated(cell), meanings.worked(cell)
        if stated is not None and worked is not None:
            compared += 1
            assert worked == stated, meanings.of(cell)
    assert compared > 40
