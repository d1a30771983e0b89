"""Tells a slip of the keyboard from another word, so that no suggestion changes the meaning."""

import re
from collections.abc import Iterable

_LONGEST_NAME = 80  # the rest of a longer one is not compared
_SHORTEST_WORD = 3  # a shorter one is a label, as in pump_a or lambda_du
_SHORT_WORD, _LONG_WORD = 4, 8
_LABELS = "abcd"  # as in PUMPA and PUMPB
_WORD = re.compile(r"\d+|[^\W\d_]+")
_CAPITAL_AFTER_SMALL = re.compile(r"(?<=[a-z])(?=[A-Z])")
# Each of these makes another word of the one that follows it.
_PREFIXES = ("un", "in", "im", "ir", "de", "re", "no", "ex", "a")
# Nobody types these by accident, even where one is a letter away from what would be accepted.
_TERMS = frozenset(
    """
    and nand pand or nor por xor xnor not iff nif imply nimply seq mutex fdep pdep
    wsp csp hsp spare min max sum mul sub mod div neg exp log sin cos tan sinh cosh tanh
    asin acos atan buf inv mux dff lut
    mttf mttr mtbf mtbr mttd mttff mdt mut mrt pfd pfh sil sff hft rrf raw rrw mif cif dif
    mean median mode rate state scale shape cost count
    """.split()  # noqa: SIM905
)


def nearest(name: str, choices: Iterable[str]) -> list[str]:
    """Return the choices of which `name` is most likely a misspelling; often there is none."""
    words = _words(name)
    by_slips: dict[int, list[str]] = {}
    for choice in dict.fromkeys(choices):
        if choice.casefold() == name.casefold():
            slips: int | None = -1
        else:
            slips = _slips(words, _words(choice))
        if slips is not None:
            by_slips.setdefault(slips, []).append(choice)
    return by_slips[min(by_slips)] if by_slips else []


def _words(name: str) -> list[str]:
    parted = _CAPITAL_AFTER_SMALL.sub(" ", name[:_LONGEST_NAME])
    return _WORD.findall(parted.casefold())


def _slips(typed: list[str], meant: list[str]) -> int | None:
    """Count the slips that make one name of the other. Return None if they are different names."""
    if not (typed and meant) or _numbers(typed) != _numbers(meant):
        return None
    if "".join(typed) == "".join(meant):
        return 0
    if len(typed) == len(meant):
        differing = [pair for pair in zip(typed, meant) if pair[0] != pair[1]]
        return _slips_in_word(*differing[0]) if len(differing) == 1 else None
    if min(map(len, [*typed, *meant])) < _SHORTEST_WORD:
        return None
    return _slips_in_word("".join(typed), "".join(meant))


def _numbers(words: list[str]) -> list[str]:
    return [word.lstrip("0") for word in words if word.isdigit()]


def _slips_in_word(typed: str, meant: str) -> int | None:
    if typed.isdigit() and meant.isdigit():  # they differ in leading zeros alone
        return 1
    if typed in _TERMS and meant in _TERMS:
        return None
    shorter, longer = sorted((typed, meant), key=len)
    if len(shorter) < _SHORTEST_WORD or any(longer == prefix + shorter for prefix in _PREFIXES):
        return None
    if typed[:-1] == meant[:-1]:
        is_label = typed[-1] in _LABELS and meant[-1] in _LABELS
        return None if is_label or len(typed) <= _SHORT_WORD else 1
    if typed[2:] == meant[2:] and {typed[:2], meant[:2]} == {"in", "ex"}:
        return None
    allowed = 2 if len(longer) >= _LONG_WORD and typed[:2] == meant[:2] else 1
    if len(longer) - len(shorter) > allowed:
        return None
    distance = _edit_distance(typed, meant)
    return distance if distance <= allowed else None


def _edit_distance(first: str, second: str) -> int:
    """Count the letters that must be added, dropped, changed, or swapped with their neighbour."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            cost = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != other))
            if i > 1 and j > 1 and letter == second[j - 2] and first[i - 2] == other:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
