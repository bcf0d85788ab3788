"""Reasons for a person to look at a paper that only the whole of it, or the whole class, shows."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from handtrace.grading.marked import Marked
from handtrace.grading.question import Result

_A_TABLE = 6  # unexplained numbers in tables, which need a look whatever the mark
_MISSED = 2  # unexplained numbers, which may be the working that was not found
_NAMED = 4


def account_for(marked: Marked, results: Sequence[Result], taken: set[object]) -> None:
    """A number that no question explains is never dropped in silence."""
    first, *others = ({entry.place: entry for entry in r.unexplained} for r in results)
    left = [e for p, e in first.items() if p not in taken and all(p in other for other in others)]
    if len(results) > 1 and all(result.whole for result in results):
        left = [entry for result in results for entry in result.unexplained]
    if not left:
        return
    places = ", ".join(entry.where for entry in left[:_NAMED]) + " and others" * (
        len(left) > _NAMED
    )
    count = f"{len(left)} numbers fit" if len(left) > 1 else "1 number fits"
    words = f"{count} no step of the working: {places}."
    marked.notes.append(f"{words} {'They were' if len(left) > 1 else 'It was'} not marked.")
    tabled = sum(any(entry.place in result.tabled for result in results) for entry in left)
    missing = sum(mark.verdict == "blank" for mark in marked._marks)
    if tabled >= _A_TABLE or (missing and len(left) >= min(_MISSED, missing)):
        marked.review.append(words)


def compare_papers(results: Sequence[Marked]) -> None:
    done = [one for one in results if one.error is None]
    _same_slips(done)
    counts = Counter(one._issued_to for one in results if one._issued_to)
    worksheets = sum(one._whole for one in done)
    for one in done:
        if one._issued_to and counts[one._issued_to] > 1:
            one._aside(f"{counts[one._issued_to]} files are copies of this worksheet.")
        if not one._whole and one._asks_less and 2 * worksheets > len(done):
            one.review.append(
                "Most of the class handed in the worksheet, which asks for more than this paper "
                "was marked on."
            )


def _same_slips(done: Sequence[Marked]) -> None:
    """Many students make one known mistake. Two seldom make the same slips of their own."""
    alike: dict[object, list[Marked]] = defaultdict(list)
    for one in done:
        slips = [m for m in one._marks if m.verdict == "slip" and not m.is_habit]
        own = [
            (m.table, m.column, m.given)
            for m in slips
            if not m.is_known and m.diagnosis != "wrong sign"
        ]
        signs: list[Hashable] = [*own]
        if len(slips) > 1:
            signs.append(frozenset((m.table, m.column, m.given) for m in slips))
        if slips:
            signs.append(tuple((m.place, m.given) for m in one._marks if m.given is not None))
        for sign in set(signs):
            alike[sign].append(one)
    others: dict[Marked, dict[str, None]] = defaultdict(dict)
    for papers in alike.values():
        for one in papers:
            strangers = (
                o for o in papers if (o.student, o.student_id) != (one.student, one.student_id)
            )
            others[one] |= dict.fromkeys(other.file for other in strangers)
    for one, files in others.items():
        if files:
            more = f" and {len(files) - _NAMED} more" * (len(files) > _NAMED)
            one.review.append(f"It has the same slips as {', '.join(list(files)[:_NAMED])}{more}.")
