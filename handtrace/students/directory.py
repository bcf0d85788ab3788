"""Finding a student on a list. It takes evidence that agrees, and never guesses."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from handtrace.students.student import Site, Student, letters, plain_id

_MOODLE = re.compile(r"(?:^|/)([^/]+?)_(\d+)_assignsubmission_[a-z]+")
_CANVAS = re.compile(r"(?:^|/)([^\W\d_][^/_\s]*)_(LATE_|late_)?([1-9]\d*)_[1-9]\d{2,}_[^/]+$")
# What Moodle writes for a hidden name, in its most used languages.
_HIDDEN = (
    "participant participante partecipante teilnehmerin deelnemer deltagare deltaker deltager "
    "uczestnik osallistuja katılımcı участник 参加者 参与者"
)
_SHORTEST_ID = 3  # a shorter number in a file's name is as likely to be the homework's
_MOST_WORDS = 12


class Claim(NamedTuple):
    """Whose some work is said to be: by a `site` in a file's name, or else by a class list."""

    name: str
    id: str = ""
    site: Site = ""
    late: bool = False


def sender_of(path: str) -> Claim | None:
    """What Moodle or Canvas put in a file's name."""
    path = path.replace("\\", "/")
    if moodle := _MOODLE.search(path):
        return Claim(moodle[1], moodle[2], "moodle")
    canvas = _CANVAS.search(path)
    if canvas and canvas[1] == canvas[1].lower():
        return Claim(canvas[1], canvas[3], "canvas", bool(canvas[2]))
    return None


def _words(name: str) -> list[str]:
    return [word for word in re.split(r"[\s,_\-]+", name) if letters(word)][:_MOST_WORDS]


def _as_written(name: str) -> set[str]:
    """The order of a name's words matters, but "King, Ada" is also Ada King."""
    last, _, first = name.partition(",")
    return {letters(name), letters(first + last)} - {""}


def _as_canvas_writes(name: str) -> set[str]:
    """Surname first, in one word, perhaps without the letters that ASCII lacks."""
    words = name.split()[:_MOST_WORDS]
    turned = ["".join(words[n:] + words[:n]) for n in range(1, len(words))]
    forms = [name] if "," in name else [name, *turned]
    plain = (form.encode("ascii", "ignore").decode() for form in forms)
    return set(map(letters, (*forms, *plain))) - {""}


def same_name(claim: Claim, name: str) -> bool:
    """Whether two names agree well enough to confirm an ID: one may lack a middle name."""
    if claim.site == "canvas":
        return letters(claim.name) in _as_canvas_writes(name)
    own, other = ({letters(word) for word in _words(each)} for each in (claim.name, name))
    within = bool(own and other) and (own <= other or other <= own)
    return within or letters(claim.name) in _as_written(name)


class Directory:
    """`claims` are those of the whole class, which show whether the list goes by their IDs."""

    def __init__(self, students: Sequence[Student], claims: Iterable[Claim] = ()) -> None:
        self._site = students[0].site if students else ""
        self._hidden = {*map(letters, _HIDDEN.split()), *(letters(s.title) for s in students)} - {
            ""
        }
        self._index: dict[tuple[str, str], set[Student]] = defaultdict(set)
        for student in students:
            keys = {
                "id": [id.casefold() for id in (student.id, *student.other_ids)],
                "site id": [student.site_id],
                "name": _as_written(student.name),
                "canvas name": _as_canvas_writes(student.name),
                "group": student.groups,
            }
            for kind, its in keys.items():
                for key in filter(None, its):
                    self._index[kind, key].add(student)
        self._ids_of: dict[tuple[str, str], set[str]] = defaultdict(set)
        votes: dict[str, int] = defaultdict(int)
        for claim in {claim._replace(late=False) for claim in claims if claim.id}:
            self._ids_of[claim.site, letters(claim.name)].add(plain_id(claim.id))
            if named := self._named(claim):
                votes[claim.site] += 1 if named & self._numbered(claim) else -1
        self._shares_ids = {site for site, count in votes.items() if count > 0}
        self._shares_ids |= {self._site} - {""}

    def _get(self, kind: str, key: str) -> set[Student]:
        return self._index.get((kind, key), set())

    def _named(self, claim: Claim) -> set[Student]:
        if claim.site == "canvas":
            return self._get("canvas name", letters(claim.name))
        return set().union(*(self._get("name", form) for form in _as_written(claim.name)))

    def _numbered(self, claim: Claim) -> set[Student]:
        kind = "site id" if claim.site and claim.site == self._site else "id"
        return self._get(kind, plain_id(claim.id).casefold())

    def is_blind(self, claim: Claim | None) -> bool:
        """Whether Moodle has hidden the name, for blind marking."""
        if claim is None or claim.site != "moodle":
            return False
        name = letters(claim.name)
        shared = len(self._ids_of.get(("moodle", name), ())) > 3
        return shared or name.removesuffix(claim.id).endswith(tuple(self._hidden))

    def goes_by(self, site: Site) -> bool:
        """Whether the list has the IDs that this site gives."""
        return site in self._shares_ids

    def find(self, claim: Claim) -> list[Student]:
        """One student, the members of a Moodle group, or nobody."""
        numbered, named = self._numbered(claim), self._named(claim)
        if self.is_blind(claim):
            return _only(numbered) if self._site == "moodle" else []
        if confirmed := {student for student in numbered if self._confirms(claim, student)}:
            return _only(confirmed)
        if (
            claim.site == "moodle"
            and not named
            and (group := self._get("group", letters(claim.name)))
        ):
            return sorted(group, key=lambda student: student.row)
        # A site's own number may by chance be another's on a list that does not go by it.
        contradicted = claim.id and (self.goes_by(claim.site) or (numbered and not claim.site))
        namesakes = len(self._ids_of.get((claim.site, letters(claim.name)), ())) > 1
        return [] if contradicted or namesakes else _only(named)

    def _confirms(self, claim: Claim, student: Student) -> bool:
        if claim.name and student.name:
            return same_name(claim, student.name)
        return not claim.site or (claim.site == "canvas" and len(claim.id) > _SHORTEST_ID)

    def trusted(self, sender: Claim | None) -> Claim | None:
        """The sender, unless a file's name may only look like one of Canvas's: lab_2_1001_ada."""
        if sender and sender.site == "canvas" and self._index:
            return sender if self._named(sender) or self.find(sender) else None
        return sender

    def in_file_name(self, stem: str) -> list[Student]:
        """The one student whom every name and ID in it fits."""
        if whole := self._get("name", letters(stem)) | self._get("id", stem.casefold()):
            return _only(whole)
        words = re.split(r"[\s_\-(),]+", stem)[:_MOST_WORDS]
        evidence: list[set[Student]] = []
        reached = 0
        for first in range(len(words)):
            # The longest run from each word, so that Ada King Roy is not also Ada King.
            for stop in range(len(words), max(first, reached), -1):
                id = "-".join(words[first:stop]).casefold()
                found = self._get("name", letters(id))
                if found := found or (self._get("id", id) if len(id) >= _SHORTEST_ID else set()):
                    evidence.append(found)
                    reached = stop
                    break
        return _only(set.intersection(*evidence)) if evidence else []


def _only(students: set[Student]) -> list[Student]:
    return list(students) if len(students) == 1 else []
