"""The names of members, ends and joints, however a student spells them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from handtrace.problem.expression import tidy

_BRACKETED = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_SIGNS = re.compile(r"[\s_\-{}$,:.*→>()=]+")
_PAIR = re.compile(r"([^\s\-.:]+)-([^\s\-.:]+)( \(\d+\))?")
_LONGEST = 40
_SPELLED = {"θ": "theta", "Δ": "delta"}


class Name(NamedTuple):
    """`key` is our own label, and `prefix` what stands before it: the M of M_AB."""

    key: str
    prefix: str
    is_pair: bool


@lru_cache(maxsize=8192)
def bare(text: str) -> str:
    """A label without its spaces and signs. The letter case is kept: M is not m."""
    return _SIGNS.sub("", re.sub(r"(?<=\d)[.,](?=\d)", "·", tidy(text).lstrip("'")))


@lru_cache(maxsize=8192)
def without_unit(text: str) -> str:
    return _BRACKETED.sub("", tidy(text))


@lru_cache(maxsize=8192)
def reverse(key: str) -> str:
    """B-A for A-B; any other name as it is."""
    pair = _PAIR.fullmatch(key)
    return f"{pair[2]}-{pair[1]}{pair[3] or ''}" if pair else key


@lru_cache(maxsize=8192)
def is_pair(key: str) -> bool:
    return bool(_PAIR.fullmatch(key))


class Names:
    """Finds which of `keys` a text names. Joints may be numbered in place of their letters."""

    def __init__(self, keys: Iterable[str]) -> None:
        self.keys = keys = list(keys)
        pairs = {key: pair for key in keys if (pair := _PAIR.fullmatch(key))}
        joints = sorted(
            {j for p in pairs.values() for j in p.group(1, 2)}, key=lambda j: (len(j), j)
        )
        self._keys: dict[str, str] = {}
        self._ends: dict[str, set[str]] = {}  # by joint
        for key in (*pairs, *map(reverse, pairs), *keys, *joints):
            self._keys.setdefault(bare(key), key)
        for key, pair in pairs.items():
            self._ends.setdefault(pair[1], set()).add(f"{pair[1]}-{pair[2]}")
            self._ends.setdefault(pair[2], set()).add(f"{pair[2]}-{pair[1]}")
            if not pair[3] and not any(map(str.isdigit, joints)):
                a, b = (joints.index(joint) + 1 for joint in pair.group(1, 2))
                self._keys = {f"{a}{b}": key, f"{b}{a}": reverse(key)} | self._keys
        self._folded = {form.casefold(): key for form, key in reversed(self._keys.items())}
        for letter, word in _SPELLED.items():
            self._folded |= {
                form.replace(letter, word).casefold(): key
                for form, key in self._keys.items()
                if letter in form
            }
        self._found: dict[str, Name | None] = {}

    def only_end(self, joint: str) -> str:
        """The member end at a joint that has just one."""
        ends = self._ends.get(joint, ())
        return next(iter(ends)) if len(ends) == 1 else ""

    def find(self, text: str) -> Name | None:
        if text not in self._found:
            if len(self._found) > 20_000:
                self._found.clear()
            self._found[text] = self._find(text) if 0 < len(text) <= _LONGEST else None
        return self._found[text]

    def _find(self, text: str) -> Name | None:
        forms = list(dict.fromkeys((bare(text), bare(without_unit(text)))))
        for form in forms:
            if key := self._keys.get(form) or self._folded.get(form.casefold()):
                return Name(key, "", is_pair(key))
        found = []
        words = re.findall(r"[^\W_]+(?:-[^\W_]+)?", tidy(text))
        for word in words[1:]:
            if is_pair(key := self._keys.get(bare(word), "")) and not word.isdigit():
                found.append(Name(key, bare(text.partition(word)[0]), True))
        for form in forms:
            for cut in range(1, len(form)):
                prefix, rest = form[:cut], form[cut:]
                apart = bool(words) and bare(words[-1]) == rest
                key = self._keys.get(rest, "")
                if not key and (cut < 4 or apart) and len(rest) > 1:
                    key = self._folded.get(rest.casefold(), "")
                short = cut < 4 and not (rest.isdigit() and apart)
                if key and (
                    short
                    or (apart and not rest.isdigit())
                    or (cut < 6 and is_pair(key) and not rest.isdigit())
                ):
                    found.append(Name(key, prefix, is_pair(key)))
        return max(found, key=lambda name: name.is_pair, default=None)


@lru_cache(maxsize=64)
def names_of(keys: tuple[str, ...]) -> Names:
    """Every variant of a problem has the same names, so they are spelled out only once."""
    return Names(keys)
