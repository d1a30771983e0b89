"""Turn the type and the inputs of a gate, as a table gives them, into its logic."""

import re
from collections.abc import Collection, Iterable, Sequence

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.fault_trees import assembly, lint
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading

_CONNECTIVES = ("and", "or", "not", "xor")
_VOTE = re.compile(r"(\d{1,6}) ?(/|of|out of|oo) ?(\d{1,6})")
# A spreadsheet turns a typed 2/3 into a date or a fraction.
_DATE = re.compile(r"\d+[./-]\d+[./-]\d+.*|\d+[ .-]+[^\W\d]{3,}\.?|[^\W\d]{3,}[ .-]+\d+|0[.,]\d+")
_TYPES_HINT = "the types are AND, OR, NOT, XOR, and votes such as 2/3 or 2 of 3"


def is_gate_type(written: str) -> bool:
    kind = _plain(written)
    return kind in _CONNECTIVES or bool(_VOTE.fullmatch(kind))


def split_inputs(text: str, defined: Collection[str]) -> list[str]:
    """Part the inputs by commas, semicolons or line breaks, or else by blanks."""
    if text in defined:
        return [text]
    if not re.search("[,;]", text) and not all(line in defined for line in text.split("\n")):
        return text.split()
    names = [name.strip() for name in re.split("[,;\n]", text)]
    return [name for name in names if name]


def terms(
    name: str,
    written: str,
    inputs: Sequence[str],
    width: int | None,
    place: Place,
    reading: Reading,
) -> list[Term]:
    """Return a gate in postfix form. `width` counts its inputs with their copies, if it can."""
    kind = _plain(written)
    operands = [Term("name", name=operand, line=place.line) for operand in inputs]
    if kind in ("and", "or"):
        return [*operands, Term(kind, len(inputs), line=place.line)]
    lint.about_repeats(name, inputs, place, reading)
    vote = _VOTE.fullmatch(kind)
    if kind not in _CONNECTIVES and vote is None:
        raise _unknown_type(name, written)
    if width is None:
        cause = f"the number of inputs of the gate {quoted(name)} is not known"
        raise InputError(cause, "give the event with copies its `count` in this file")
    if vote:
        least, total = int(vote[1]), int(vote[3])
        if total != width:
            cause = f"the gate {quoted(name)} is {written}, but it has {width} inputs"
            raise InputError(cause, "correct its type, or its list of inputs")
        if vote[2] == "oo":
            _warn_of_working_channels(name, least, total, place, reading)
        gate = assembly.vote(name, least, total)
        return [*operands, gate._replace(arity=len(inputs), line=place.line)]
    if kind == "not" and width != 1:
        cause = f"the NOT gate {quoted(name)} has {width} inputs"
        raise InputError(cause, "give it one, which may be another gate")
    if kind == "xor" and width > 2:
        cause = f"the XOR gate {quoted(name)} is true when an odd number of its inputs have failed"
        hint = "if that is meant, nest gates of two inputs; exactly one needs AND, OR and NOT"
        reading.warn(cause, hint, place.line, place.path)
    return [*operands, Term(kind, len(inputs), line=place.line)]


def _plain(written: str) -> str:
    kind = " ".join(re.split(r"[\s_-]+", written.lower().lstrip("'")))
    kind = kind.removesuffix(" gate")
    return "and" if kind == "inhibit" else kind  # Its condition is one more input.


def _unknown_type(name: str, written: str) -> InputError:
    if not written:
        return InputError(f"{quoted(name)} has inputs, but no type", _TYPES_HINT)
    if _DATE.fullmatch(written):
        cause = f"the type of {quoted(name)} is {quoted(written)}, which is no type of gate"
        return InputError(cause, "a spreadsheet turns 2/3 into a date or a number: write 2 of 3")
    return InputError(f"{quoted(name)} has inputs, but {quoted(written)} is no gate", _TYPES_HINT)


def _warn_of_working_channels(
    name: str, least: int, total: int, place: Place, reading: Reading
) -> None:
    """In IEC 61508, MooN works while M channels do, so it fails with N − M + 1 of them."""
    failures = total - least + 1
    if failures != least and 1 <= least <= total:
        cause = (
            f"the gate {quoted(name)} is {least}oo{total}, which is read as true when {least} of "
            f"its {total} inputs {'has' if least == 1 else 'have'} failed, "
            "but IEC 61508 counts the channels that work"
        )
        hint = f"write {least} of {total} for this reading, or {failures} of {total} for that one"
        reading.warn(cause, hint, place.line, place.path)


def possible_names(texts: Iterable[str]) -> set[str]:
    """Return the names that these cells may list, before it is known which names there are."""
    possible = set()
    for text in texts:
        possible.update([text, *split_inputs(text, ())])
    return possible - {""}
