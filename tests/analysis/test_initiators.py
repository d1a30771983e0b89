"""The frequencies of top events that have initiators under them."""

import itertools
import math
import random

import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli.commands.sequences import term_probabilities
from reliability_cli.quantification.risk import top_event_risks, yearly_frequency
from reliability_cli.transform.other_functions import resolve_probabilities
from reliability_cli.transform.resolve import resolve
from tests.helpers import model_of, run

PLANT = """DAMAGE + HOT DARK
HOT * TRIP PUMPS
PUMPS * A B ON
DARK * GRID DIESEL
ENDTREE
PROCESS DAMAGE PUMPS
IMPORT
3.0 TRIP I
0.5 GRID I
0.01 A
0.01 B
1 ON
0.02 DIESEL
"""


def frequencies(model):
    by_top = {}
    for top, risk in top_event_risks(model).items():
        by_top[top] = sum(
            float(probability * yearly_frequency(risk.system, term.initiator))
            for term, probability in zip(risk.terms, term_probabilities(risk, None))
        )
    return by_top


def causes(model):
    (risk,) = top_event_risks(model).values()
    return " ".join(warning.cause for warning in risk.system.warnings)


def yaml_tree(top, **options):
    return model_of(
        "components: {trip: {frequency: 2}, grid: {frequency: 1e-4 /h}, pump: {q: 0.1}}\n"
        f"fault_tree: {{top: top, gates: {{top: {top}}}}}",
        **options,
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_trees_agree_with_enumeration(seed):
    generator = random.Random(seed)
    initiators = {f"I{number}": generator.choice([0.2, 1, 3, 27]) for number in range(3)}
    events = {f"E{number}": generator.choice([0, 0.1, 0.3, 0.6, 1]) for number in range(5)}
    gates = {}
    for number in range(7):
        names = generator.sample([*initiators, *events, *gates], 3)
        inputs = [(name, generator.random() < 0.2) for name in names]
        gates[f"G{number}"] = generator.randint(1, 3), inputs
    lines = [
        " ".join([gate, str(least), *(f"-{n}" if is_negated else n for n, is_negated in inputs)])
        for gate, (least, inputs) in gates.items()
    ]
    lines += ["ENDTREE", f"PROCESS {' '.join(gates)}", "IMPORT"]
    lines += [f"{frequency} {name} I" for name, frequency in initiators.items()]
    lines += [f"{q} {name}" for name, q in events.items()]

    def outcomes(states, initiator):
        truth = states | {name: name == initiator for name in initiators}
        for gate, (least, inputs) in gates.items():
            truth[gate] = sum(truth[name] != is_negated for name, is_negated in inputs) >= least
        return truth

    expected = dict.fromkeys(gates, 0.0)
    for vector in itertools.product([False, True], repeat=len(events)):
        states = dict(zip(events, vector))
        chance = math.prod(q if states[name] else 1 - q for name, q in events.items())
        before = outcomes(states, None)
        for initiator, frequency in initiators.items():
            after = outcomes(states, initiator)
            for gate in gates:
                expected[gate] += frequency * chance * (after[gate] and not before[gate])
    computed = frequencies(model_of("\n".join(lines), "ftp"))
    assert dict.fromkeys(gates, 0.0) | computed == approx(expected, rel=1e-12, abs=0)


def test_a_top_event_with_no_initiator_keeps_its_probability():
    model = model_of(PLANT, "ftp")
    system = resolve_probabilities(model)
    assert frequencies(model) == {"DAMAGE": approx(0.0103)}
    assert (system.functions, system.flags) == (("PUMPS",), {"ON"})


def test_values_up_to_1_are_probabilities_too():
    model = model_of(PLANT.replace("3.0", "0.9"), "ftp")
    system = resolve_probabilities(model)
    assert frequencies(model) == {"DAMAGE": approx(0.9e-4 + 0.01)}
    assert (system.functions, system.flags) == (("DAMAGE", "PUMPS"), set())
    assert system.variables[system.index("TRIP")].failure_model.by_state[0] == 0.9


def test_what_if_an_initiator_has_happened_or_never_does():
    after_trip = reliability.availability(model_of(PLANT, "ftp", failed=["TRIP"]))[0]
    assert after_trip.rows[0]["unavailability"] == approx(1e-4)
    assert frequencies(model_of(PLANT, "ftp", working=["GRID"])) == {"DAMAGE": approx(3e-4)}


def test_a_frequency_may_have_a_unit_and_be_set():
    assert frequencies(yaml_tree("(trip | grid) & pump")) == {"top": approx(0.2876)}
    changed = yaml_tree("(trip | grid) & pump", set={"trip.frequency": "1 /mo"})
    assert frequencies(changed) == {"top": approx(1.2876)}


def test_what_the_frequency_leaves_out_gets_a_warning():
    assert not causes(yaml_tree("(trip | grid) & pump"))
    assert "can occur with no initiator" in causes(yaml_tree("trip | grid | pump"))
    assert "no initiator alone" in causes(yaml_tree("trip & grid & pump"))


def test_only_a_fault_tree_has_initiators():
    with pytest.raises(reliability.InputError, match="only a fault tree"):
        resolve(model_of("components: {a: {frequency: 2}}\nstructure: a"))


def test_commands_give_a_frequency_or_a_probability_for_each_top_event():
    model = model_of(PLANT, "ftp")
    damage, pumps = reliability.availability(model)
    assert damage.summary["frequency"] == approx(0.0103)
    assert pumps.rows[0]["unavailability"] == approx(1e-4)
    rows = reliability.importance(model, "raw")[0].rows
    raw = {row["component"]: row["raw"] for row in rows}
    assert raw["DIESEL"] == approx((3e-4 + 0.5) / 0.0103)


def test_a_table_calls_it_a_top_event(tmp_path):
    (tmp_path / "m.ftp").write_text(PLANT)
    shown = run("cutsets", "m.ftp", "--function", "DAMAGE", "--format", "table", cwd=tmp_path)
    assert "top event DAMAGE" in shown.stdout
    assert "end state" not in shown.stdout
