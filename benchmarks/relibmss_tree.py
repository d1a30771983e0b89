"""Prints an Aralia tree's probability and Birnbaum measures by relibmss."""

import json
import sys
from functools import cache
from xml.etree import ElementTree

import relibmss


def main(path: str) -> None:
    root = ElementTree.parse(path).getroot()
    gates = {gate.get("name"): gate[-1] for gate in root.iter("define-gate")}
    chances = {
        event.get("name"): float(event[-1].get("value"))
        for event in root.iter("define-basic-event")
    }
    system = relibmss.BSS()

    @cache
    def named(name: str) -> object:
        return formula(gates[name]) if name in gates else system.defvar(name)

    def formula(element: ElementTree.Element) -> object:
        if element.get("name"):
            return named(element.get("name"))
        parts = [formula(child) for child in element]
        if element.tag == "atleast":
            return system.kofn(int(element.get("min")), parts)
        if element.tag == "xor":
            one, other = parts
            return system.Or(
                [system.And([one, system.Not(other)]), system.And([system.Not(one), other])]
            )
        if element.tag == "not":
            return system.Not(parts[0])
        return {"and": system.And, "or": system.Or}[element.tag](parts)

    used = {element.get("name") for gate in gates.values() for element in gate.iter()}
    diagram = system.getbdd(named(next(name for name in gates if name not in used)))
    print(json.dumps([diagram.prob(chances), diagram.bmeas(chances)]))


if __name__ == "__main__":
    main(sys.argv[1])
