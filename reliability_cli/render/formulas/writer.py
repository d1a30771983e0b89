"""Sums of products written in a language, with names for the parts that are shared or long."""

from collections import Counter

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import System
from reliability_cli.render.formulas.languages import Text
from reliability_cli.results.formula import StateProbability, Sums, Term

# So many characters are about a line. This also bounds the nesting that a parser meets.
_LONGEST_INLINE = 70
_MOST_OPERANDS = 40  # Python's parser recurses once for each operand of a statement.
# A quantity has a name and a symbol, by whether it is a reliability, and by the outcome.
_QUANTITIES = {
    (False, 0): ("unavailability", "U"),
    (False, 1): ("availability", "A"),
    (True, 0): ("unreliability", "F"),
    (True, 1): ("reliability", "R"),
}


class FormulaWriter:
    def __init__(self, system: System, language: Text, outcome: int, in_time: bool) -> None:
        self.system = system
        self.language, self.outcome, self.in_time = language, outcome, in_time
        self.is_multi_state = system.most_states > 2
        self.letter = "p" if outcome or self.is_multi_state else "q"
        self.names = system.structure_function.names
        self.definitions: dict[tuple[int, int], str] = {}
        self.parts: list[str] = []

    def write(self, expression: Sums, is_reliability: bool, with_logic: bool) -> str:
        language = self.language
        value = self._value(expression)
        quantity, symbol = _QUANTITIES[is_reliability, self.outcome]
        if self.in_time and not language.is_code:
            symbol += "(t)"
        lines = [line for _, line in sorted(self.definitions.items())] + self.parts
        if with_logic and not language.is_code:
            event = language.name("works" if self.outcome else "fails")
            lines.insert(0, language.equation(event, self._logic(expression[0])))
        lines.append(language.equation(symbol, value))
        return language.whole(quantity, "t" if self.in_time else self.letter, lines, self.names)

    def _value(self, expression: Sums) -> str:
        """Write the last sum, and name those before it that are shared or long."""
        uses = Counter[int]()
        for terms in expression:
            for term in terms:
                uses.update(factor for factor in term.factors if isinstance(factor, int))
        sums_as_factors: list[str] = []
        for position, terms in enumerate(expression[:-1]):
            text = self._sum(terms, sums_as_factors)
            is_symbol = len(terms) == 1 and len(terms[0].factors) == 1
            if not is_symbol and (uses[position] > 1 or len(text) > _LONGEST_INLINE):
                text = self._named(text)
            elif len(terms) > 1:
                text = self.language.group.format(text)
            sums_as_factors.append(text)
        return self._sum(expression[-1], sums_as_factors)

    def _sum(self, terms: list[Term], earlier_sums: list[str]) -> str:
        if not terms:
            return "0"
        signed_terms: list[str] = []
        for coefficient, factors in terms:
            operands = [
                earlier_sums[factor] if isinstance(factor, int) else self._factor(factor)
                for factor in factors
            ]
            if abs(coefficient) != 1 or not operands:
                operands.insert(0, str(abs(coefficient)))
            if signed_terms:
                sign = "- " if coefficient < 0 else "+ "
            else:
                sign = "-" if coefficient < 0 else ""
            signed_terms.append(sign + self._joined(operands, self.language.times))
        return self._joined(signed_terms, " ")

    def _joined(self, operands: list[str], sign: str) -> str:
        """A very long statement would overflow the parser of a programming language."""
        if not self.language.is_code:
            return sign.join(operands)
        text = sign.join(operands[:_MOST_OPERANDS])
        for first in range(_MOST_OPERANDS, len(operands), _MOST_OPERANDS):
            text = sign.join([self._named(text), *operands[first : first + _MOST_OPERANDS]])
        return text

    def _named(self, text: str) -> str:
        name = self.language.part(len(self.parts) + 1)
        self.parts.append(self.language.equation(name, text))
        return name

    def _factor(self, factor: StateProbability) -> str:
        symbols = [self._symbol(factor.variable, state) for state in factor.states]
        return self.language.group.format(" + ".join(symbols)) if len(symbols) > 1 else symbols[0]

    def _symbol(self, variable: int, state: int) -> str:
        language = self.language
        name, kind, _, failure_model, pinned = self.system.variables[variable]
        is_known = self.in_time or kind is Kind.INPUT or pinned is not None
        letter = "p" if state or self.is_multi_state else "q"
        subscript = state if self.is_multi_state else None
        if not is_known:
            argument = language.argument(self.letter, name, variable, subscript)
            return argument if letter == self.letter else language.group.format(f"1 - {argument}")
        symbol = language.symbol(letter, name, variable, subscript)
        if (variable, state) not in self.definitions:
            formulas = failure_model.formulas(language) if failure_model else None
            if not formulas:
                cause = f"the probability of {quoted(name)} is no standard distribution"
                raise InputError(cause, "use `variable=p`")
            self.definitions[variable, state] = language.equation(symbol, formulas[state])
        return symbol

    def _logic(self, terms: list[Term]) -> str:
        products = []
        for term in terms:
            literals = [
                self._literal(factor) for factor in term.factors if not isinstance(factor, int)
            ]
            products.append(self.language.conjunction.join(literals) or "1")
        return self.language.disjunction.join(products) or "0"

    def _literal(self, factor: StateProbability) -> str:
        name = self.language.name(self.names[factor.variable])
        (state,) = factor.states
        if self.is_multi_state:
            return self.language.equality.format(name, state)
        true_state = 0 if self.system.is_fault_tree else 1  # An event is true when it is failed.
        return name if state == true_state else self.language.negation.format(name)
