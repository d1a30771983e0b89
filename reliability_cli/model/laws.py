"""What is known of a component's chances: fixed probabilities, a lifetime, or repair data."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Fixed:
    """The probability of each state, worst first: (q, p) for a binary component."""

    probabilities: tuple[float, ...]

    # The complement is taken in decimal, so that p = 0.999999999999 gives exactly q = 1e-12.
    @staticmethod
    def working(p: Decimal) -> "Fixed":
        return Fixed((float(1 - p), float(p)))

    @staticmethod
    def failing(q: Decimal) -> "Fixed":
        return Fixed((float(q), float(1 - q)))

    @staticmethod
    def certain(state: int, states: int) -> "Fixed":
        return Fixed(tuple(float(other == state) for other in range(states)))


@dataclass(frozen=True)
class Exponential:
    rate: float


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float
    shift: float = 0.0


@dataclass(frozen=True)
class Gamma:
    shape: float
    scale: float


@dataclass(frozen=True)
class Lognormal:
    mu: float
    sigma: float


@dataclass(frozen=True)
class Repaired:
    """Constant rates of failure and repair."""

    rate: float
    repair_rate: float
    failed_at_start: float = 0.0
    needs_time: bool = False  # Open-PSA ties its GLM to the mission time: no long run is implied


@dataclass(frozen=True)
class Step:
    """One operation of a `Computed` law; arguments are positions of earlier steps."""

    operation: str
    arguments: tuple[int, ...] = ()
    value: float = 0.0


@dataclass(frozen=True)
class Computed:
    """A failure probability given as arithmetic on the mission time; the last step is its value."""

    steps: tuple[Step, ...]


Lifetime = Exponential | Weibull | Gamma | Lognormal
Law = Fixed | Lifetime | Repaired | Computed


def exponential(rate: float) -> Law:
    return Exponential(rate) if rate else Fixed.certain(1, 2)


def needs_time(law: Law) -> bool:
    return law.needs_time if isinstance(law, Repaired) else not isinstance(law, Fixed)


def described(law: Law) -> str:
    match law:
        case Fixed((q, p)):
            return f"q {q!r}" if q < 0.01 else f"p {p!r}"
        case Fixed(probabilities):
            return " ".join(map(repr, probabilities))
        case Repaired(rate, repair_rate, _, _):
            return f"rate {rate:.6g}, repair rate {repair_rate:.6g}"
        case Computed():
            return "an expression in time"
    parameters = (f"{key} {value:.6g}" for key, value in vars(law).items() if value or key == "mu")
    return f"{type(law).__name__.lower()}, {', '.join(parameters)}"
