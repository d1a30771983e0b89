"""The failure models that a component's data can name, and the keys that they take."""

from collections.abc import Collection, Iterator

# These are imported for the classes that they define.
from reliability_cli.model.failure import device, lifetimes, proof_test, repair  # noqa: F401
from reliability_cli.model.failure.base import POSITIVE_TIME, RATE, FailureModel, Key
from reliability_cli.model.values.operations import NOT_NEGATIVE, PROBABILITY

DEFAULT_DISTRIBUTION = "exponential"
# These are five ways to give one number, which a failure model knows as `rate`.
RATE_KEYS = {
    "rate": RATE,
    "fit": RATE,
    "mttf": POSITIVE_TIME,
    "mtbf": POSITIVE_TIME,
    "lambda_du": RATE,
}
# These may stand beside any lifetime. A standby group reads them, and no failure model does.
STANDBY_KEYS = {"dormancy": Key(0, NOT_NEGATIVE), "start_failure": Key(0, PROBABILITY)}


def _subclasses(base: type[FailureModel]) -> Iterator[type[FailureModel]]:
    for subclass in base.__subclasses__():
        yield subclass
        yield from _subclasses(subclass)


_CLASSES = [subclass for subclass in _subclasses(FailureModel) if subclass.distribution]


def _keys_by_distribution() -> dict[str, dict[str, Key]]:
    keys: dict[str, dict[str, Key]] = {}
    for model_class in _CLASSES:
        of_distribution = keys.setdefault(model_class.distribution, {})
        if "rate" in model_class.keys:
            of_distribution.update(RATE_KEYS)
        of_distribution.update(model_class.keys)
    return {distribution: own | STANDBY_KEYS for distribution, own in keys.items()}


DISTRIBUTIONS = _keys_by_distribution()


def class_for(distribution: str, keys: Collection[str]) -> type[FailureModel] | None:
    """Return the simplest model of this distribution that takes all these keys, if any does."""
    wanted = {"rate" if key in RATE_KEYS else proof_test.plain_key(key) for key in keys}
    wanted -= STANDBY_KEYS.keys()
    fitting = []
    for model_class in _CLASSES:
        if model_class.distribution == distribution and wanted <= model_class.keys.keys():
            fitting.append(model_class)
    return min(fitting, key=_size, default=None)


def _size(model_class: type[FailureModel]) -> tuple[int, int]:
    """Return how many keys it takes, and how many of them it requires."""
    return len(model_class.keys), len(model_class.keys) - len(model_class.optional_keys)
