"""An event tree as YAML's table of paths, where it has that form."""

from collections.abc import Mapping

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.parsing.writing import refusal
from reliability_cli.formats.yaml.writer_text import TARGET, Block, Data, nonempty
from reliability_cli.formats.yaml.writer_values import Values
from reliability_cli.model.event_trees import Collected, EventTree, Path, overlaps


def event_tree(
    name: str, tree: EventTree, texts: Mapping[str, str], values: Values, notes: list[str]
) -> Block:
    """`texts` has the heading that stands for each root of the fault tree."""

    def refused(what: str) -> InputError:
        return refusal(
            TARGET, f"the event tree {quoted(name)}: {what}", "write Open-PSA", tree.place
        )

    paths: dict[str, Path] = {}
    for path in tree.paths:
        if path.factors:
            raise refused("it has <collect-expression>")
        if any(formula.settings for formula in path.formulas):
            raise refused("it has <set-house-event>")
        if path.sequence in paths:
            raise refused(f"several paths lead to {quoted(path.sequence)}")
        formulas = dict.fromkeys(
            Collected(texts[formula.root], formula.occurs) for formula in path.formulas
        )
        if len({formula.root for formula in formulas}) < len(formulas):
            raise refused(f"the path of {quoted(path.sequence)} has a formula and its negation")
        paths[path.sequence] = path._replace(formulas=tuple(formulas))
    for key, others in zip(paths, overlaps(list(paths.values()))):
        if others.bit_count() > 1:
            raise refused(f"the path of {quoted(key)} overlaps another")

    is_table = all(heading in texts and not label for heading, label in tree.headings.items())
    headings = dict.fromkeys(texts[heading] for heading in tree.headings if is_table)
    for path in paths.values():
        headings |= dict.fromkeys(formula.root for formula in path.formulas)
    if not headings:
        raise refused("it collects no formula")
    if not is_table:
        notes.append(
            "a heading in YAML is its formula, so functional events lose their names and labels"
        )
    sequences: dict[str, Data] = {}
    for key, (ends, groups, description) in tree.sequences.items():
        chosen = list(dict.fromkeys(groups or ends))
        if len(chosen) > 1:
            raise refused(f"{quoted(key)} has the end states {listed(chosen)}")
        if groups:
            notes.append("a sequence in YAML has one end, which is its group of consequences")
        marks = {formula.root: "F" if formula.occurs else "S" for formula in paths[key].formulas}
        text = " ".join(marks.get(heading, "-") for heading in headings)
        sequences[key] = nonempty(
            {"path": text, "end": "".join(chosen), "description": description}
        )
    keys: dict[str, Data] = {
        "description": tree.description,
        "frequency": values.frequency(tree.frequency, name) if tree.frequency else "",
        "headings": list(headings),
        "sequences": Block(sequences),
    }
    return Block(nonempty(keys))
