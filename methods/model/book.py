"""The numbers of a distribution as a book gives them, in place of the worked ones."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class BookNumbers:
    """Each is by member end, such as "B-A". Moments have the user's sign."""

    factors: dict[str, float] = field(default_factory=dict)
    fixed_end: dict[str, float] = field(default_factory=dict)
    carry_over: dict[str, float] = field(default_factory=dict)  # from that end to the far one
    # Where there is no structure, the two joints of each member that the names imply.
    members: tuple[tuple[str, str], ...] = ()
