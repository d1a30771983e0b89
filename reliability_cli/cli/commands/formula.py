from typing import Any

from reliability_cli.cli import options
from reliability_cli.model.choices import FORMULA_FORMS, LANGUAGES


@options.analysis(
    "formula",
    options.choice(
        "--language",
        among=LANGUAGES,
        metavar="LANGUAGE",
        default="text",
        help="text, latex, python, or matlab (Octave too).",
    ),
    options.choice(
        "--form",
        among=FORMULA_FORMS,
        metavar="FORM",
        default="nested",
        help="nested (shared parts are named), disjoint (orthogonal sum of products) "
        "or expanded (polynomial).",
    ),
    options.choice(
        "--variable",
        among=("p", "t"),
        help="In probabilities, or in time.  [default: t where components have lifetimes]",
    ),
    options.choice(
        "--of",
        among=("success", "failure"),
        help="Which probability.  [default: failure for a fault tree]",
    ),
    options.level,
    examples="""
        service.yaml
        bridge.yaml --form expanded --language latex
        storage.yaml --language python -o storage.py""",
)
def command(**values: Any) -> int:
    """The system's probability as an expression in the components' probabilities, or in time."""
    return options.run("formula", values)
