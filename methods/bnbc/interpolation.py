"""Reading between the rows of a table, by rules that find the rows again when an input changes."""

from collections.abc import Sequence

from tracer.build import clip, if_less
from tracer.rules import Cells, Rule
from tracer.trace import Names, Trace


class Between:
    """Where `x` lies among rising `keys`. Past either end of them, the end row serves."""

    def __init__(self, trace: Trace, x: Cells, keys: Cells, symbol: str, of: Names = "") -> None:
        self.trace, self.x, self.keys, self.of = trace, x, list(keys), of
        self.low, self.high = self.rows(self.keys, symbol)
        part = clip((x - self.low) / (self.high - self.low), 0, 1)
        self.part = trace.side_step(part, f"t{symbol}", of)

    def rows(self, values: Sequence[Cells], symbol: str) -> tuple[Cells, Cells]:
        """The values in the rows just before and just after x."""
        found = []
        for after in (0, 1):
            chosen: Rule = values[after - 2]
            for row in reversed(range(len(self.keys) - 2)):
                chosen = if_less(self.x, self.keys[row + 1], values[row + after], chosen)
            found.append(self.trace.side_step(chosen, symbol + "₁₂"[after], self.of))
        return found[0], found[1]

    def read(self, values: Sequence[Cells], symbol: str) -> Rule:
        return self.line(*self.rows(values, symbol))

    def line(self, low: Cells, high: Cells) -> Rule:
        return low + (high - low) * self.part
