"""From the MODEL arguments to paths, and to the labels by which people tell the models apart."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from reliability_cli.errors import InputError, listed
from reliability_cli.formats.registry import folder_suffixes, is_model

# Files with these suffixes are never meant as models.
_DOCUMENTS = (".json", ".md", ".html", ".dot", ".svg", ".png", ".pdf")


def model_paths(models: Sequence[str], with_graphs: bool, notes: list[str]) -> list[str]:
    if models.count("-") > 1:
        raise InputError("standard input can be read only once", "give - once")
    paths: list[str] = []
    for model in models:
        if os.path.isdir(model):
            paths += _in_folder(model, with_graphs, notes)
        else:
            paths.append(model)
    return paths


def merged(paths: list[str]) -> tuple[list[str], list[str]]:
    """Return the one model's path, and its other files."""
    first = "-" if "-" in paths else paths[0]
    return [first], [path for path in paths if path != first]


def labels(paths: Sequence[str]) -> list[str]:
    """Return each file's stem or, where another file has the same label, its path."""
    label_of = {path: Path(path).stem for path in paths}
    while True:  # A path may be a third file's stem, as a.pla is of a.pla.yaml.
        uses = Counter(label_of.values())
        ambiguous = [path for path, label in label_of.items() if uses[label] > 1]
        if not ambiguous:
            return [label_of[path] for path in paths]
        for path in ambiguous:
            label_of[path] = path


def _in_folder(folder: str, with_graphs: bool, notes: list[str]) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        cause = f"the folder cannot be read: {error.strerror}"
        raise InputError(cause, "check it", folder) from None
    models, skipped = [], []
    for name in names:
        path = os.path.join(folder, name)
        if name.startswith(".") or os.path.isdir(path):
            continue
        if is_model(path, with_graphs):
            models.append(path)
        elif not name.lower().endswith(_DOCUMENTS):
            skipped.append(name)
    if skipped:
        notes.append(f"in {folder}, these files are not taken as models: {listed(skipped)}")
    if not models:
        suffixes = ", ".join(folder_suffixes(with_graphs))
        hint = f"a model ends in {suffixes}; folders inside are not searched"
        raise InputError("this folder holds no model", hint, folder)
    return models
