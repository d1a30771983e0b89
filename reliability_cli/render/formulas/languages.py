"""How each language writes the pieces of a formula. Users' names never become code."""

import re
from collections.abc import Sequence

from reliability_cli.render.text import inert

_LATEX_SPECIALS = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}


class Text:
    is_code = False
    times = "*"
    group = "({})"
    exp = "exp({})"
    one_minus_exp = "1 - exp({})"
    power = "({})^{}"
    ratio = "{}/{}"
    positive = "max({}, 0)"
    gammas = ("gamma_lower({shape}, {age})", "gamma_upper({shape}, {age})")
    normal = "Phi({sign}(ln(t) - {mu})/{sigma})"
    conjunction, disjunction, negation = " & ", " | ", "~{}"
    equality = "({} == {})"

    def number(self, value: float) -> str:
        text = f"{value:.15g}"
        return self.group.format(text) if value < 0 else text

    def name(self, name: str) -> str:
        return name if name.isidentifier() else '"' + inert(name).replace('"', '\\"') + '"'

    def symbol(self, letter: str, name: str, _index: int, state: int | None) -> str:
        return f"{letter}[{self.name(name)}{'' if state is None else f'={state}'}]"

    def argument(self, letter: str, name: str, index: int, state: int | None) -> str:
        """Write a symbol whose value the user supplies."""
        return self.symbol(letter, name, index, state)

    def part(self, number: int) -> str:
        return f"s{number}"

    def equation(self, left: str, right: str) -> str:
        return f"{left} = {right}"

    def whole(
        self, quantity: str, argument: str, lines: Sequence[str], legend: Sequence[str]
    ) -> str:
        """Join the equations in `lines`, of which the last gives the quantity."""
        return "\n".join(lines)


class Latex(Text):
    times = r"\,"
    exp = "e^{{{}}}"
    one_minus_exp = "1 - e^{{{}}}"
    power = "({})^{{{}}}"
    positive = r"\max({}, 0)"
    gammas = ("P({shape}, {age})", "Q({shape}, {age})")
    normal = r"\Phi({sign}(\ln t - {mu})/{sigma})"
    conjunction, disjunction, negation = r"\,", r" \lor ", r"\overline{{{}}}"
    equality = "[{} = {}]"

    def number(self, value: float) -> str:
        mantissa, _, exponent = f"{value:.15g}".partition("e")
        return rf"({mantissa} \cdot 10^{{{int(exponent)}}})" if exponent else super().number(value)

    def name(self, name: str) -> str:
        escaped = re.sub(
            r"[\\^~#$%&_{}]",
            lambda match: _LATEX_SPECIALS.get(match[0], "\\" + match[0]),
            inert(name),
        )
        return rf"\text{{{escaped}}}"

    def symbol(self, letter: str, name: str, _index: int, state: int | None) -> str:
        return f"{letter}_{{{self.name(name)}{'' if state is None else f',{state}'}}}"

    def part(self, number: int) -> str:
        return f"s_{{{number}}}"

    def equation(self, left: str, right: str) -> str:
        return f"{left} &= {right}"

    def whole(
        self, quantity: str, argument: str, lines: Sequence[str], legend: Sequence[str]
    ) -> str:
        return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"


class Python(Text):
    is_code = True
    times = " * "
    one_minus_exp = "-expm1({})"
    power = "({}) ** {}"
    ratio = "{} / {}"
    positive = "maximum({}, 0)"
    gammas = ("gammainc({shape}, {age})", "gammaincc({shape}, {age})")
    normal = "ndtr({sign}(log(t) - {mu}) / {sigma})"
    _imports = (
        ("numpy", ("exp", "expm1", "log", "maximum")),
        ("scipy.special", ("gammainc", "gammaincc", "ndtr")),
    )

    def symbol(self, letter: str, _name: str, index: int, state: int | None) -> str:
        return f"{letter}{index + 1}{'' if state is None else f'_{state}'}"

    def argument(self, letter: str, name: str, _index: int, state: int | None) -> str:
        return f"{letter}[{name!r}]{'' if state is None else f'[{state}]'}"

    def whole(
        self, quantity: str, argument: str, lines: Sequence[str], legend: Sequence[str]
    ) -> str:
        body = [*lines[:-1], "return " + lines[-1].partition(" = ")[2]]
        head = ""
        if argument == "t":
            head = self._import_lines(lines)
            remarks = [f"# {index}: {name!r}" for index, name in enumerate(legend, 1)]
        elif argument == "p":
            remarks = ["# p maps each component's name to its p, or to a list by state"]
        else:
            remarks = [f"# {argument} maps each component's name to its {argument}"]
        return head + "\n    ".join([f"def {quantity}({argument}):", *remarks, *body])

    def _import_lines(self, lines: Sequence[str]) -> str:
        called = set(re.findall(r"(\w+)\(", "\n".join(lines)))
        text = ""
        for module, names in self._imports:
            used = sorted(called.intersection(names))
            if used:
                text += f"from {module} import {', '.join(used)}\n"
        return text + "\n\n" if text else ""


class Matlab(Python):
    times = " .* "
    power = "({}) .^ {}"
    ratio = "{} ./ {}"
    positive = "max({}, 0)"
    gammas = ("gammainc({age}, {shape})", "gammainc({age}, {shape}, 'upper')")
    normal = "erfc(-({sign}(log(t) - {mu})) ./ ({sigma} * sqrt(2))) / 2"

    def argument(self, letter: str, _name: str, index: int, state: int | None) -> str:
        return f"{letter}({index + 1}{'' if state is None else f', {state + 1}'})"

    def whole(
        self, quantity: str, argument: str, lines: Sequence[str], legend: Sequence[str]
    ) -> str:
        result = lines[-1].partition(" = ")[0]
        remarks = [f"% {index}: {name!r}" for index, name in enumerate(legend, 1)]
        body = [*remarks, *(f"{line};" for line in lines)]
        return "\n  ".join([f"function {result} = {quantity}({argument})", *body]) + "\nend"


LANGUAGES = {"text": Text(), "latex": Latex(), "python": Python(), "matlab": Matlab()}
