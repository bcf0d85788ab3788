"""Handing the marker what follows a student's own tables. It is loaded only for marking."""

from typing import TYPE_CHECKING

from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.trial import TrialSways

if TYPE_CHECKING:
    from methods.moment_distribution.reader import DistributionReader


def offer_reader(
    held: Distribution, sways: Distribution | None = None, trial: TrialSways | None = None
) -> None:
    def reader() -> "DistributionReader":
        from methods.moment_distribution.reader import DistributionReader

        return DistributionReader(held, sways, trial)

    held.trace.reader = reader
