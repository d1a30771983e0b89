"""Stated limits, set well above real use. docs/limits.md lists them for users."""

from reliability_cli.errors import LimitError

FILE_BYTES = 32 * 2**20
DOCUMENT_NODES = 2_000_000  # YAML values after alias expansion, XML elements, expression tokens
DOCUMENT_DEPTH = 100  # YAML collections inside one another
INCLUDED_FILES = 1_000
COMPONENTS = 50_000
COMMON_CAUSE_EVENTS = 1_023  # of one group: every subset of 10 members
EVENT_TREE_PATHS = 10_000  # from one initiating event, with branches and links written out
PATH_STEPS = 1_000
TOP_EVENT_PATHS = 200  # with factors, in a sequence that is taken as a top event
FUNCTIONS = 10_000
STATES = 256
LEVELS = 10_000
NETLIST_SIZE = 2_000_000  # gates, pins and literals, with subcircuits and tables written out
INSTANCE_PATH = 500  # characters that nested subcircuits put before a signal's name
LUT_INPUTS = 16
LOGIC_GATES = 5_000_000
DIAGRAM_NODES = 20_000_000
RACE_NODES = 150_000_000  # all the nodes that the competing orders may make
PAIR_NODES = 20_000_000
NETWORK_PAIRS = 100_000_000  # of states, in the joins that solve a network with no diagram
ELIMINATION_MULTIPLICATIONS = 10**17  # in one pass, where that solver is asked for
CHAIN_STATES = 1_050_000  # a million, with room for the 2²⁰ states of twenty unlike members
CHAIN_TRANSITIONS = 30_000_000
CHAIN_BYTES = 500_000_000  # for the states of one chain, which are long where it has many members
CHAIN_OUTCOMES = 20_000
CHAIN_WORK = 100_000_000_000  # steps × transitions, in solving one chain: a few minutes
CONVOLVED_STATES = 200  # of cold standby that wears out: each costs a convolution, or several
LISTING_ROWS = 1_000_000
TREE_CALLS = 2_000_000
TIME_POINTS = 1_000_000
FLIGHTS = 100_000_000  # that are evaluated for one mean: about a minute on a small tree
HISTORY_EVENTS = 500_000  # in one simulated history: a minute or two for the smallest batch
SWEEP_POINTS = 1_000_000
SAMPLES_KEPT = 100_000_000  # of U and of the importance measures together: 800 MB
FORMULA_NODES = 1_000_000
FORMULA_TERMS = 10_000
PICTURE_NODES = 2_000
FAULT_TREE_NODES = 10_000  # in a picture, which breaks into sheets
SETS_RANKED_BY_MEAN = 100_000  # in a report: some two seconds, if each has to be integrated
GATE_DIAGRAM_NODES = 2_000_000  # for all the probabilities in it: some ten seconds of building
PANELS = 24
UPGRADES = 1_000
UPGRADE_CASES = 1_024  # combinations of the upgrades that the bound cannot cover
SEARCH_NODES = 1_000_000


def enforce(amount: int, limit: int, what: str, hint: str, path: str = "", line: int = 0) -> None:
    if amount > limit:
        raise LimitError(f"the limit of {limit:,} {what} is exceeded", hint, path, line)
