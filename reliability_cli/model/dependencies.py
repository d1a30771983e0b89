"""Orders named definitions by their references, and finds those that depend on themselves."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from reliability_cli.errors import InputError, Place, quoted

Definition = TypeVar("Definition")


def dependency_order(
    definitions: Mapping[str, Definition],
    references: Callable[[Definition], Iterable[tuple[str, Place]]],
    kind: str,
) -> list[str]:
    """Return the names, each after all that it uses. Undefined names are passed over."""
    done: dict[str, None] = {}
    path: dict[str, Iterator[tuple[str, Place]]] = {}
    for start, definition in definitions.items():
        if start not in done:
            path[start] = iter(references(definition))
        while path:
            for name, place in path[next(reversed(path))]:  # the deepest name's references
                if name in path:
                    raise _loop([*path, name], kind, place)
                if name in definitions and name not in done:
                    path[name] = iter(references(definitions[name]))
                    break
            else:
                done[path.popitem()[0]] = None
    return list(done)


def _loop(path: list[str], kind: str, place: Place) -> InputError:
    loop = path[path.index(path[-1]) :]
    shown = loop if len(loop) <= 12 else [*loop[:8], "…", *loop[-3:]]
    cause = f"the {kind} {quoted(loop[0])} is in a loop: {' → '.join(shown)}"
    return InputError(cause, "remove one of these references", *place)
