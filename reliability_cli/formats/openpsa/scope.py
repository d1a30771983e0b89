"""The definitions in an Open-PSA document, and what a name refers to from each place."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element

Named = TypeVar("Named")
EVENTS = ("gate", "basic-event", "house-event")
_DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter")}
ROOTS = ("opsa-mef", "open-psa", "model-data")  # XFTA writes the second
_CONTAINERS = ("define-fault-tree", "define-component")
_REMARKS = ("label", "attributes")
_OF_INITIATORS = ("initiating-event", "initiating-event-group")
_CONSTRUCTS = {
    f"define-{kind}": kind
    for kind in (
        *("CCF-group", "substitution", "alignment"),
        *("event-tree", "rule", "consequence", "consequence-group", *_OF_INITIATORS),
    )
}
_UNSUPPORTED = {
    "define-extern-library": "external functions",
    "define-extern-function": "external functions",
}


class Definition(NamedTuple):
    kind: str
    name: str  # a private name has its containers before it
    scope: str
    element: Element

    def body(self) -> Element | None:
        children = self.element.children
        if len(children) == 1 and children[0].tag not in _REMARKS:
            return children[0]
        content = content_of(self.element)
        if len(content) > 1:
            cause = f"the {self.kind} {quoted(self.name)} has {len(content)} definitions"
            raise self.element.error(cause, "keep one, or join them in one formula")
        return content[0] if content else None

    @property
    def label(self) -> str:
        return label_of(self.element)


def label_of(element: Element) -> str:
    for child in element.children:
        if child.tag == "label":
            return " ".join(child.text.split())
    return ""


def content_of(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in _REMARKS]


def children_by_tag(element: Element, tags: Sequence[str]) -> dict[str, list[Element]]:
    by_tag: dict[str, list[Element]] = {tag: [] for tag in tags}
    for child in content_of(element):
        if child.tag not in by_tag:
            cause = f"<{child.tag}> cannot stand in <{element.tag}>"
            raise child.error(cause, suggestion(child.tag, tags))
        by_tag[child.tag].append(child)
    return by_tag


def only_child(holder: Element) -> Element:
    if len(holder.children) != 1:
        raise holder.error(f"<{holder.tag}> needs one expression", "give exactly one")
    return holder.children[0]


def named(
    known: Mapping[str, Named], reference: Element, what: str, attribute: str = "name"
) -> Named:
    """Return what an attribute of the reference names."""
    name = reference.require(attribute)
    if name not in known:
        hint = suggestion(name, known, "define it, or give its file too, with `merge=True`")
        raise reference.error(f"the {what} {quoted(name)} is not defined", hint)
    return known[name]


class Scopes:
    """Events and parameters, each by its full path and, if public, by its bare name."""

    def __init__(self, roots: Sequence[Element], problems: Problems, reading: Reading) -> None:
        self.definitions: list[Definition] = []
        # What the file does not define has its first reference as its element.
        self.undefined_events: dict[str, Definition] = {}
        self.undefined_gates: dict[str, Definition] = {}
        self.constructs: dict[str, dict[str, Definition]] = {
            kind: {} for kind in _CONSTRUCTS.values()
        }
        self._members: list[tuple[Element, str, bool]] = []
        self._reading = reading
        self._containers: set[str] = set()
        self._private: dict[str, Definition] = {}
        # A key says whether it names a parameter, since those have names of their own.
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._public: dict[tuple[bool, str], Definition] = {}
        waiting = [(root, "", False) for root in reversed(roots)]
        while waiting:
            element, scope, private = waiting.pop()
            try:
                inner = self._visit(element, scope, private)
            except InputError as error:
                problems.record(error)
                continue
            if inner:
                waiting += [(child, *inner) for child in reversed(element.children)]

        for member, scope, private in self._members:  # last, as a member may be defined apart too
            with problems.at(member.line):
                self._define_member(member, scope, private)

    def of_kind(self, *kinds: str) -> list[Definition]:
        return [definition for definition in self.definitions if definition.kind in kinds]

    def find(self, reference: Element, scope: str) -> Definition:
        name = reference.require("name")
        kind = reference.tag
        if kind == "event" and reference.get("type"):
            kind = reference.get("type")
        is_parameter = kind == "parameter"
        definition = (
            self._by_path.get((is_parameter, f"{scope}{name}"))
            or self._public.get((is_parameter, name))
            or self._by_path.get((is_parameter, name))
            or self._in_outer_scope(is_parameter, name, scope)
            or self._implicit(reference, kind, name)
        )
        if kind != definition.kind and kind != "event":
            cause = f"{quoted(name)} is a {definition.kind}, not a {kind}"
            hint = f"refer to it with <{definition.kind}>"
            if kind not in EVENTS:
                raise reference.error(cause, hint)
            # Events of all kinds share their names, so there is only one that it can be.
            self._reading.warn(cause, hint, reference.line, reference.path)
        return definition

    def _in_outer_scope(self, is_parameter: bool, name: str, scope: str) -> Definition | None:
        """Look in each container around `scope`, which ends with a point, the innermost first."""
        containers = scope.split(".")[:-1]
        for depth in range(len(containers) - 1, 0, -1):
            path = ".".join([*containers[:depth], name])
            if (is_parameter, path) in self._by_path:
                return self._by_path[is_parameter, path]
        return None

    def _implicit(self, reference: Element, kind: str, name: str) -> Definition:
        """Define what the file does not.

        The standard allows that for a basic event, and published models also leave gates
        undefined that no answer needs.
        """
        if private := self._private.get(name):
            hint = f"refer to it as {quoted(private.name)}"
            raise reference.error(f"{quoted(name)} is private to its container", hint)
        if kind == "gate":
            return self.undefined_gates.setdefault(name, Definition("gate", name, "", reference))
        is_path = "." in name and name.partition(".")[0] in self._containers
        if kind in ("event", "basic-event") and not is_path:
            return self.undefined_events.setdefault(
                name, Definition("basic-event", name, "", reference)
            )
        raise self.not_defined(reference, kind, name)

    def not_defined(self, reference: Element, kind: str, name: str) -> InputError:
        names = (
            definition.name
            for definition in self.definitions
            if (definition.kind == "parameter") == (kind == "parameter")
        )
        hint = suggestion(name, names, "define it, or give its file too, with `merge=True`")
        return reference.error(f"the {kind} {quoted(name)} is not defined", hint)

    def _visit(self, element: Element, scope: str, private: bool) -> tuple[str, bool] | None:
        """Register a definition; for a container, give the scope and role of its content."""
        tag = element.tag
        if role := element.attributes.get("role"):
            private = role == "private"
            if role not in ("private", "public"):
                cause = f"the role {quoted(role)} is read as public"
                self._reading.warn(cause, "write private or public", element.line, element.path)
        if tag in _DEFINITIONS:
            self._define(_DEFINITIONS[tag], element, scope, private)
        elif tag in _CONSTRUCTS:
            self._define_construct(_CONSTRUCTS[tag], element, scope, private)
        elif tag in ROOTS:
            return scope, private
        elif tag in _CONTAINERS:
            limits.enforce(scope.count("."), limits.DOCUMENT_DEPTH, "nested levels", "flatten it")
            self._containers.add(element.require("name"))
            return f"{scope}{element.require('name')}.", private
        elif tag in _UNSUPPORTED:
            cause = f"<{tag}> is not supported: {_UNSUPPORTED[tag]} would change the answer"
            raise element.error(cause, "model the effect with gates and basic events")
        elif tag not in _REMARKS:
            known = [*_DEFINITIONS, *_CONSTRUCTS, *ROOTS, *_CONTAINERS]
            raise element.error(f"<{tag}> is not Open-PSA here", suggestion(tag, known))
        return None

    def _define_construct(self, kind: str, element: Element, scope: str, private: bool) -> None:
        """Define what no formula refers to. Each kind has names of its own."""
        known = self.constructs[kind]
        if kind == "substitution" and not element.get("name"):
            name = str(len(known) + 1)
        else:
            name = element.require("name")
        if private:
            name = scope + name
        if name in known:
            cause = f"{quoted(name)} is defined twice, first on line {known[name].element.line}"
            raise element.error(cause, "keep one, or rename it")
        known[name] = Definition(kind, name, scope, element)
        for child in element.children:
            if child.tag == "members":
                self._members += [(member, scope, private) for member in child.children]
            elif kind == "event-tree" and _CONSTRUCTS.get(child.tag) in _OF_INITIATORS:
                self._define_construct(_CONSTRUCTS[child.tag], child, scope, private)

    def _define_member(self, member: Element, scope: str, private: bool) -> None:
        if member.tag not in ("basic-event", "event") or member.children:
            raise member.error(
                "a member of a group must be a basic event", 'write <basic-event name="…"/>'
            )
        name = member.require("name")
        is_defined_here = (False, scope + name) in self._by_path
        is_defined_in_public = not private and (False, name) in self._public
        if not (is_defined_here or is_defined_in_public):
            self._define("basic-event", member, scope, private)

    def _define(self, kind: str, element: Element, scope: str, private: bool) -> None:
        name = element.require("name")
        definition = Definition(kind, scope + name if private else name, scope, element)
        is_parameter = kind == "parameter"
        entries = []
        if scope or private:
            entries.append((self._by_path, scope + name))
        if not private:
            entries.append((self._public, name))
        for table, key in entries:
            first = table.setdefault((is_parameter, key), definition)
            if first is not definition:
                cause = f"{quoted(name)} is defined twice, first on line {first.element.line}"
                if first.element.path != element.path:
                    cause += f" of {first.element.path}"
                raise element.error(cause, "keep one, or rename it")
        if private:
            self._private.setdefault(name, definition)
        self.definitions.append(definition)
