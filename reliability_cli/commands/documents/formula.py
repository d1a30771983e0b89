"""The system's probability written out, in the components' probabilities or in time."""

from collections.abc import Collection

from reliability_cli.commands import symbolic
from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.model.model import Model
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.data import ComponentData
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.render.formulas.languages import LANGUAGES
from reliability_cli.render.formulas.writer import FormulaWriter
from reliability_cli.results.result import Results
from reliability_cli.transform.resolve import resolve


def formula(
    model: Model,
    *,
    language: str = "text",
    form: str = "nested",
    variable: str | None = None,
    of: str | None = None,
    level: int | str | None = None,
) -> Results:
    """Return the formula `of` "success" or of "failure" (the default for a fault tree), as `text`.

    Its `variable` is "p", or "t": the default where the components have lifetimes.

    The summary has `language`, `form` and the number of `terms`. There are no rows.
    """
    choices: list[tuple[str | None, Collection[str]]] = [
        (language, LANGUAGES),
        (form, symbolic.FORMS),
        (variable, ("p", "t")),
        (of, ("success", "failure")),
    ]
    for choice, known in choices:
        if choice is not None and choice not in known:
            raise InputError(f"a formula has no choice {quoted(choice)}", suggestion(choice, known))
    system, results = resolve(model), Results()
    if system.dynamics is not None:
        cause = "standby, crews, ride-through and gates of order make the components dependent"
        hint = "a formula needs independent ones; `curve()` gives the values"
        raise InputError(cause, hint, model.path)
    if of is None:
        of = "failure" if system.is_fault_tree else "success"
    outcome = 1 if of == "success" else 0
    for whole in function_diagrams(system.structure_function):
        compiled = whole.at_level(chosen_level(system, whole, level))
        data = ComponentData(system, compiled)
        _refuse_initiators(data, whole.functions[0])
        can_be_timed = (
            data.changes_in_time and data.has_formulas and not data.missing(has_time=True)
        )
        in_time = variable == "t" if variable else can_be_timed
        if in_time:
            data.require(has_time=True)
        sums = symbolic.FORMS[form](compiled.unfolded, outcome)
        is_reliability = in_time and data.stays_failed and bool(compiled.monotone.all())
        writer = FormulaWriter(system, LANGUAGES[language], outcome, in_time)
        text = writer.write(sums, is_reliability, with_logic=form == "disjoint")
        summary = {"language": language, "form": form, "terms": sum(map(len, sums))}
        results.append(result_for(system, whole.functions[0], summary=summary, text=text))
    return results


def _refuse_initiators(data: ComponentData, function: str) -> None:
    for variable in data.relevant.values():
        if variable.name in data.system.initiators and variable.failure_model is None:
            cause = f"{quoted(function)} has initiators, and so a frequency and no probability"
            hint = (
                "for the probability after one, give it as `failed=` and the others as `working=`"
            )
            raise InputError(cause, hint)
