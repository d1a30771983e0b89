"""The question that each importance measure answers."""

from reliability_cli.render.wording import words
from reliability_cli.results.result import Result

_SENSITIVITY = "What is the system most sensitive to?"
QUESTIONS = {
    "ci": "Where does the risk come from?",
    "fvi": "What is in the cut sets that fail?",
    "downtime": "Where does the downtime come from?",
    "bi": _SENSITIVITY,
    "mif": _SENSITIVITY,
    "raw": "What must not be out of service?",
    "rrw": "What is most worth improving?",
    "dif": "What should be checked first after a failure?",
    "bp": "What ends the system's life?",
    "si": "What matters by its place alone?",
}


def explained(result: Result, column: str) -> str:
    """Return a column's meaning, after its question if it has one."""
    meaning = words.meaning(result, column)
    return f"{QUESTIONS[column]} {meaning}" if meaning and column in QUESTIONS else meaning
