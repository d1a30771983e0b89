"""The importance measures, each declared once: options, help and the manual read this table.

`quantification/importance/equations.py` computes them.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli.errors import InputError, quoted, suggestion

STRUCTURE, PROBABILITIES, LIFETIMES, REPAIR = "structure", "probabilities", "lifetimes", "repair"


class Measure(NamedTuple):
    title: str
    meaning: str  # {part} is a component or a basic event, and {down} names a failure.
    formula: str
    needs: str


MEASURES = {
    "critical_states": Measure(
        "Critical states",
        "states of the others in which this {part} decides",
        "ρ = the number of states of the others with D = 1",
        STRUCTURE,
    ),
    "si": Measure(
        "Structural",
        "share of the others' states in which this {part} decides",
        "ρ / 2ⁿ⁻¹",
        STRUCTURE,
    ),
    "msi": Measure(
        "Modified structural",
        "as si, among the states in which the system works with it",
        "ρ / the number of states of the others with φ(1ᵢ, x) = 1",
        STRUCTURE,
    ),
    "bi": Measure(
        "Birnbaum",
        "probability that its failure would cause {down}",
        "Pr{D = 1}",
        PROBABILITIES,
    ),
    "si_repair": Measure(
        "Structural, of repair",
        "share of states in which its repair causes {down}",
        "the share of the others' states with D′ = 1",
        STRUCTURE,
    ),
    "bi_repair": Measure(
        "Birnbaum, of repair",
        "probability that its repair would cause {down}",
        "Pr{D′ = 1}",
        PROBABILITIES,
    ),
    "mif": Measure(
        "Marginal",
        "rise in the probability of {down} per unit of its own",
        "∂A/∂pᵢ = bi − bi_repair",
        PROBABILITIES,
    ),
    "ci": Measure(
        "Criticality",
        "probability that it is failed and decisive, given {down}",
        "bi · qᵢ / U",
        PROBABILITIES,
    ),
    "cdri": Measure(
        "Component dynamic reliability index",
        "chance that its failure stops a working system",
        "msi · qᵢ",
        PROBABILITIES,
    ),
    "raw": Measure(
        "Risk achievement worth",
        "factor by which the risk grows if it is failed",
        "U(xᵢ = 0) / U",
        PROBABILITIES,
    ),
    "rrw": Measure(
        "Risk reduction worth",
        "factor by which the risk falls if it never fails",
        "U / U(xᵢ = 1)",
        PROBABILITIES,
    ),
    "dif": Measure(
        "Diagnostic",
        "probability that it is failed, given {down}",
        "qᵢ · raw",
        PROBABILITIES,
    ),
    "fvi": Measure(
        "Fussell-Vesely",
        "probability that a cut set with it has failed, given {down}",
        "qᵢ · Pr{MNF(D) = 1} / U",
        PROBABILITIES,
    ),
    "sfvi": Measure(
        "Structural Fussell-Vesely",
        "fvi with every state equally likely",
        "fvi with every p = ½",
        STRUCTURE,
    ),
    "bp": Measure(
        "Barlow-Proschan",
        "probability that its failure is the one that ends the system's life",
        "∫ bi(t) · fᵢ(t) dt",
        LIFETIMES,
    ),
    "downtime": Measure(
        "Downtime",
        "minutes a year of {down} that would not be there if it never failed",
        "525,600 · U · ci",
        REPAIR,
    ),
}
FACTORS = ("raw", "rrw")  # For these, 1 means no effect.
ALL, DEFAULT = "all", "default"
_SYNONYMS = {
    **{re.sub(r"\W", "", measure.title.lower()): name for name, measure in MEASURES.items()},
    "fv": "fvi",
    "cif": "ci",
    "vesely": "fvi",
    "barlow": "bp",
}


def measure_named(word: str) -> str:
    """Return the column for a title such as Fussell-Vesely, or else the word itself."""
    return _SYNONYMS.get(re.sub(r"[\W_]|importance$", "", word.lower()), word.lower())


def parse_measures(measures: str | Sequence[str]) -> list[str]:
    """Return the names in 'si,bi' or in a list, checked, each once."""
    names: list[str] = []
    for text in [measures] if isinstance(measures, str) else measures:
        for part in text.split(","):
            whole = measure_named(part.strip())
            names += [whole] if whole in MEASURES else map(measure_named, part.split())
    for name in names:
        if name not in MEASURES and name not in (ALL, DEFAULT):
            hint = suggestion(name, [*MEASURES, ALL])
            raise InputError(
                f"there is no measure {quoted(name)}",
                suggestion(name, _SYNONYMS, hint) if len(name) > 5 else hint,
            )
    return [ALL] if ALL in names else list(dict.fromkeys(names))
