"""The errors that a user is shown, each as one message."""

from collections.abc import Iterable


class HandtraceError(ValueError):
    """The input cannot be used. The message names the place and the mend."""


class NotApplicable(HandtraceError):
    """The problem is sound, but this method cannot work it."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest choice, or else listing the choices."""
    import difflib

    known = {choice.casefold(): choice for choice in choices}
    near = [key for key in known if len(word) > 2 and key.startswith(word.casefold() + " ")]
    # "pin" is no slip of the fingers for "spring", though most of it is there.
    alike = [key for key in known if 2 * len(key) > len(word) or key[:1] == word[:1].casefold()]
    near += difflib.get_close_matches(word.casefold()[:80], alike, n=1, cutoff=0.65)
    if near:
        return f'Did you mean "{known[near[0]]}"?'
    names = list(known.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:24])}{', ...' if len(names) > 24 else ''}."
