"""Make a model that is ready to analyse from a file and the data options."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from reliability_cli.errors import (
    InputError,
    Place,
    Problem,
    Problems,
    ReliabilityError,
    listed,
    quoted,
    suggestion,
)
from reliability_cli.formats import registry
from reliability_cli.formats.lint_settings import about_bare_numbers
from reliability_cli.formats.parsing import fields, numbers
from reliability_cli.formats.parsing.source import Reading, normalised
from reliability_cli.formats.settings import as_written, vocabulary_of, with_settings
from reliability_cli.model.choices import FAILING, FAULTS, HISTOGRAMS, ORDERS, SOLVERS
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model, Override
from reliability_cli.model.structures import Circuit, Network
from reliability_cli.model.units import duration
from reliability_cli.transform.functions import select_functions
from reliability_cli.transform.resolve import components_of, resolve_data, takes_default

Number = float | str
FilePath = str | os.PathLike[str]
_DICTIONARY = "model"  # the name of a model that has no file


def load(
    path: FilePath | Mapping[str, Any] | Model,
    *,
    content: bytes | None = None,
    function: str | Sequence[str] = (),
    p: Number | None = None,
    q: Number | None = None,
    rate: Number | None = None,
    probabilities: FilePath | None = None,
    working: Sequence[str] = (),
    failed: Sequence[str] = (),
    states: Mapping[str, int | str] | None = None,
    fault: str | None = None,
    inputs: str | None = None,
    input_p: Number | Mapping[str, Number] | None = None,
    dont_care: int | None = None,
    encoding: str | None = None,
    order: FilePath = "auto",
    terminals: str | Sequence[str] | None = None,
    failing: str | None = None,
    histogram: str | None = None,
    merge: Sequence[FilePath] = (),
    data: FilePath | Mapping[str, Mapping[str, Any]] | Any = None,
    ignore_unknown: bool = False,
    set: Mapping[str, Any] | None = None,
    phase: str | None = None,
    upgrades: FilePath | Mapping[str, Any] | None = None,
    flight: Number | None = None,
    solver: str | None = None,
) -> Model:
    """Read a model from a file, or from a dictionary with the keys of a YAML file.

    Given a `Model`, it returns a variant of that one, which shares its diagram if only data change.
    `content`, if given, stands in for the file's bytes.

    The other keywords are the command line's options of the same names: `p`, `q` or `rate` for
    components with no data; `probabilities` and `data` (a parts list: a file, a pandas DataFrame,
    or a mapping from each component to its keys), which override the model; `set`, a mapping
    such as {"pump.mttr": "1 d"}; and `working`, `failed` and `states` for what-if questions.
    `merge` names more files of the same model. `upgrades`, a YAML file or a mapping, gives
    `optimize` other upgrades than the model's own. `ignore_unknown` passes over the rows of a
    table that name nothing in this model, and counts them in a note. With `flight`, the length of
    a flight, every analysis gives the mean of its values at the ends of flights. `solver` is
    "diagram" or "elimination"; with "auto", the default, the cheaper one is taken.
    """
    for keyword, mapping in (("set", set), ("states", states)):
        if not isinstance(mapping, Mapping | None):
            raise InputError(f"`{keyword}=` is no mapping", "write it like {'pump.mttr': '1 d'}")
    if solver is not None and solver not in SOLVERS:
        raise InputError(
            f"`solver=` cannot be {quoted(str(solver))}", f"choose from {listed(SOLVERS)}"
        )
    if isinstance(terminals, str):
        terminals = terminals.split(",")
    reading = Reading(
        encoding=encoding,
        dont_care=dont_care,
        fault=fault,
        terminals=[name.strip() for name in _names(terminals)] if terminals else None,
        failing=failing,
        histogram=histogram,
        merged=tuple(os.fspath(file) for file in merge),
        ignore_unknown=ignore_unknown,
    )
    place = _path_of(path)
    try:
        model = _read(path, content, reading)
        if not isinstance(model.structure, Circuit) and (fault or inputs or input_p is not None):
            cause = "`fault=`, `inputs=` and `input_p=` are for circuits, and this model is none"
            raise InputError(
                cause, "leave them out; a PLA or a netlist becomes a circuit with `fault=`"
            )
        model = select_functions(model, _names(function))
        model = _with_data(model, probabilities, data, set or {}, reading)
        if upgrades is not None:
            from reliability_cli.formats.yaml.upgrades import read_file

            source = upgrades if isinstance(upgrades, Mapping) else os.fspath(upgrades)
            model = read_file(source, model, reading)
        before = model.scenario
        scenario = replace(
            before,
            default=_default(model, p, q, rate, reading.notes) or before.default,
            functions=tuple(_names(function)) or before.functions,
            phase=normalised(phase or before.phase),
            flight=before.flight if flight is None else _flight(flight, model, reading),
            what_if=(*before.what_if, *_what_if(working, failed, states or {})),
            input_ones=_input_ones(model, inputs, input_p, reading.notes) or before.input_ones,
            order=before.order if order == "auto" else _order(os.fspath(order), model, reading),
            solver=solver or before.solver,
        )
        warnings = [warning._replace(path=warning.path or place) for warning in reading.warnings]
        model = replace(
            model,
            scenario=scenario,
            notes=tuple(dict.fromkeys([*model.notes, *reading.notes])),
            warnings=(*model.warnings, *warnings),
            digests=(*model.digests, *reading.digests),
        )
        resolve_data(model)  # so that wrong data are refused here, and not by the first analysis
    except ReliabilityError as error:
        error.locate(place)
        if isinstance(error, InputError):
            error.problems += reading.doubts()
        raise
    return model


def _flight(length: Number, model: Model, reading: Reading) -> float:
    if not (flight := duration(length, model.time_unit)):
        raise InputError("a flight cannot take no time", "give `flight=` its length, as in 5h")
    has_no_unit = not str(length).strip()[-1].isalpha()
    if has_no_unit and flight > duration("1 d", model.time_unit):
        cause = f"a flight of {length} {model.time_unit} is longer than a day"
        reading.warnings.append(Problem(cause, f"give it a unit, as in `flight={length}min`"))
    return flight


def _path_of(source: FilePath | Mapping[str, Any] | Model) -> str:
    if isinstance(source, Model):
        return source.path
    return _DICTIONARY if isinstance(source, Mapping) else os.fspath(source)


def _read(
    source: FilePath | Mapping[str, Any] | Model, content: bytes | None, reading: Reading
) -> Model:
    _check_choice("fault", reading.fault, FAULTS)
    _check_choice("failing", reading.failing, FAILING)
    _check_choice("histogram", reading.histogram, HISTOGRAMS)
    if reading.dont_care not in (None, 0, 1):
        raise InputError(f"`dont_care=` cannot be {reading.dont_care!r}", "give 0 or 1")
    if isinstance(source, Model):
        # These two options also apply to the tables of data.
        plain = Reading(encoding=reading.encoding, ignore_unknown=reading.ignore_unknown)
        if content or reading != plain:
            raise InputError(
                "a model that is loaded cannot be read in another way", "load its file again"
            )
        return source
    if isinstance(source, Mapping):
        from reliability_cli.formats.yaml import reader, tree

        root = tree.of_python(source)
        reading.record(_DICTIONARY, repr(root).encode())
        model = reader.read_tree(root, _DICTIONARY, reading, Problems(_DICTIONARY))
    else:
        model = registry.read(os.fspath(source), content, reading)
    if not isinstance(model.structure, Network) and (reading.terminals or reading.failing):
        cause = "`terminals=` and `failing=` are for networks, and this model is none"
        hint = "leave them out; in a batch, `convert()` each graph to YAML, which holds them"
        raise InputError(cause, hint)
    return model


def _check_choice(keyword: str, choice: str | None, known: Sequence[str]) -> None:
    if choice is not None and choice not in known:
        # The choices are few, and a near spelling may be the opposite, as stuck0 is of stuck1.
        raise InputError(f"`{keyword}=` cannot be {quoted(choice)}", f"choose from {listed(known)}")


def _names(names: str | Sequence[str]) -> list[str]:
    if isinstance(names, str):
        return [normalised(names)]
    return [normalised(name) for name in names]


def _what_if(
    working: Sequence[str], failed: Sequence[str], states: Mapping[str, int | str]
) -> list[tuple[str, int | str | None]]:
    """Return each name with the state that it is held in. None is the best state."""
    return [
        *((name, None) for name in _names(working)),
        *((name, 0) for name in _names(failed)),
        *((normalised(name), state) for name, state in states.items()),
    ]


def _with_data(
    model: Model, table: FilePath | None, data: Any, settings: Mapping[str, Any], reading: Reading
) -> Model:
    """Apply the parts list, which may make copies; then the probabilities; then the settings."""

    def overridden(overrides: Sequence[Override]) -> Model:
        added = (*model.scenario.overrides, *overrides)
        return replace(model, scenario=replace(model.scenario, overrides=added))

    if data is not None:
        model = overridden(_parts_list(data, model, settings, reading))
    if table is not None:
        from reliability_cli.formats.tables import probabilities

        components = components_of(replace(model, scenario=with_settings(model, settings)))
        model = overridden(probabilities.read(os.fspath(table), reading, components, model))
    scenario = with_settings(model, settings)
    for name, value in settings.items():
        reading.warnings += about_bare_numbers(model, name, [str(value)])
    return replace(model, scenario=scenario)


def _parts_list(
    data: Any, model: Model, settings: Mapping[str, Any], reading: Reading
) -> list[Override]:
    from reliability_cli.formats.tables import parts_list, sheets

    final = with_settings(model, settings)
    if isinstance(data, str | os.PathLike):
        path = os.fspath(data)
        return parts_list.read(sheets.read(path, reading), path, model, final, reading)
    if hasattr(data, "to_csv"):
        text = data.to_csv(index=data.index.name is not None, sep="\t")
        return parts_list.read(sheets.DelimitedText(text, "data"), "data", model, final, reading)
    if not (isinstance(data, Mapping) and all(isinstance(keys, Mapping) for keys in data.values())):
        raise InputError(
            "`data=` is no file and no mapping of mappings", "write it like {'pump': {'q': 0.01}}"
        )
    written = {
        normalised(str(name)): {str(key): as_written(value) for key, value in keys.items()}
        for name, keys in data.items()
    }
    return parts_list.of_mapping(written, model, final, reading)


def _default(
    model: Model, p: Number | None, q: Number | None, rate: Number | None, notes: list[str]
) -> Component | None:
    options = {"p": p, "q": q, "rate": rate}
    keys = [key for key, value in options.items() if value is not None]
    if len(keys) > 1:
        raise InputError("`p=`, `q=` and `rate=` exclude each other", "give one")
    if not keys:
        return None
    key = keys[0]
    data = {key: fields.value(key, str(options[key]), f"`{key}=`", vocabulary_of(model), Place())}
    if not any(map(takes_default, components_of(model).values())):
        # This is no warning, since one default often serves a batch of models.
        notes.append(
            "`p=`, `q=` and `rate=` are for two-state components with no data, and there are "
            "none; `set=` and `data=` override a model's data"
        )
    return Component("defaults", data)


def _input_ones(
    model: Model, fixed: str | None, weights: Number | Mapping[str, Number] | None, notes: list[str]
) -> dict[str, float]:
    """Weight a circuit's inputs (the empty name means all), then fix those marked 0 or 1."""
    circuit = model.structure
    if not isinstance(circuit, Circuit) or (not fixed and weights is None):
        return {}
    if weights is None:
        weights = {}
    elif not isinstance(weights, Mapping):
        weights = {"": weights}
    named = {name: float(numbers.probability(str(p), "`input_p=`")) for name, p in weights.items()}
    for name in named:
        if name and name not in circuit.inputs:
            raise InputError(f"there is no input {quoted(name)}", suggestion(name, circuit.inputs))
    if circuit.fault == "topology":
        notes.append("`inputs=` and `input_p=` change nothing under the fault model topology")
    ones = {name: named.get(name, named.get("", 0.5)) for name in circuit.inputs}
    if fixed is None:
        return ones
    marks = fixed.replace(" ", "").replace(",", "")
    if len(marks) != len(ones) or set(marks) - set("01-"):
        raise InputError(
            f"`inputs=` {quoted(fixed)} does not fit the circuit's {len(ones)} inputs",
            "give 0 or 1 for each, in their order, or - to leave one random",
        )
    constants = {name: float(mark) for name, mark in zip(ones, marks) if mark != "-"}
    if overruled := [name for name in constants if name in named]:
        notes.append(f"`inputs=` fixes {listed(overruled)}, so `input_p=` does not apply there")
    return ones | constants


def _order(choice: str, model: Model, reading: Reading) -> str | tuple[str, ...]:
    if choice in ORDERS:
        return choice
    if not os.path.exists(choice):
        cause = f"`order=` {quoted(choice)} is neither a heuristic nor a file"
        raise InputError(cause, suggestion(choice, ORDERS))
    from reliability_cli.formats.tables import order as order_file

    return order_file.read(reading.text(choice), choice, components_of(model), model.structure)
