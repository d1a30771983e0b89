"""GraphML, GML and edge lists."""

import random
from pathlib import Path

import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli import limits
from tests.helpers import first_row, model_of, only, run
from tests.oracle import Oracle, agrees

SAMPLES = Path(__file__).with_name("samples")
NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="a" target="b"/>'
Q = '<key id="k" for="edge" attr.name="q"/>'


def graphml(content, keys="", direction="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{direction}">{content}</graph></graphml>'


def gml(content):
    return f'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ]\n{content} ]'


def written(suffix, nodes, links, directed):
    if suffix == "csv":
        return "from,to,directed\n" + "".join(f"n{a},n{b},{directed}\n" for a, b in links)
    if suffix == "gml":
        parts = [f'node [ id {node} label "n{node}" ]' for node in nodes]
        parts += [f"edge [ source {a} target {b} ]" for a, b in links]
        return f"graph [ directed {int(directed)} {' '.join(parts)} ]"
    parts = [f'<node id="n{node}"/>' for node in nodes]
    parts += [f'<edge id="0" source="n{a}" target="n{b}"/>' for a, b in links]
    return graphml("".join(parts), direction="directed" if directed else "undirected")


def unavailability(model):
    return first_row(reliability.availability(model))["unavailability"]


@pytest.mark.parametrize("failing", ["links", "nodes", "both"])
@pytest.mark.parametrize("seed", range(36))
def test_random_graphs(seed, failing, tmp_path):
    rng, suffix, directed = random.Random(seed), ("csv", "gml", "graphml")[seed % 3], bool(seed % 2)
    size, more = (6, 8) if failing == "nodes" else (4, 3)
    links = [(1, 0)] + [(rng.randrange(size), rng.randrange(size)) for _ in range(more)]
    nodes = list(dict.fromkeys(node for link in links for node in link))
    terminals = rng.sample(nodes, rng.choice([2, 2, len(nodes)]))
    count = len(links) * (failing != "nodes")

    def connected(x):
        dead = {node for node, state in zip(nodes, x[count:]) if not state}
        states = x[:count] or [1] * len(links)
        arcs = [link for link, state in zip(links, states) if state and dead.isdisjoint(link)]
        arcs += [] if directed else [arc[::-1] for arc in arcs]
        reached = {terminals[0]}
        for _ in nodes:
            reached |= {head for tail, head in arcs if tail in reached}
        return reached >= set(terminals)

    oracle = Oracle(connected, [["0.25", "0.75"]] * (count + len(nodes) * (failing != "links")))
    text, ends = written(suffix, nodes, links, directed), [f"n{node}" for node in terminals]
    for order in ("auto", "declared"):
        model = model_of(text, suffix, terminals=ends, failing=failing, q=0.25, order=order)
        result = only(reliability.importance(model, "critical_states"))
        assert agrees(result.summary["unavailability"], oracle.weight(oracle.where((0).__eq__)))
        assert [row["critical_states"] for row in result.rows] == [
            len(oracle.derivative({at: (1, 0)}, lambda a, b: a > b))
            for at in range(len(model.names))
        ]


@pytest.mark.parametrize(
    ("name", "line"), [("gml", 8 / 1008), ("tsv", 8 / 1008), ("graphml", 0.25)]
)
def test_data_on_links(name, line):
    model = reliability.load(SAMPLES / f"ring.{name}", terminals="Plant,Brno")
    assert unavailability(model) == approx(0.001 * 0.05 * (1 - 0.75 * (1 - line)), rel=1e-12)
    assert model.warnings == ()


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("gml", gml("edge [ source 0 target 1 q 1e-1 ]")),
        ("gml", gml('# "\nEdge [ source 1 target "0" Q "10%" note "two\nlines" ]')),
        ("txt", 'Creator "yFiles"\n' + gml("multigraph 1 edge [ source 0 target 1 key 0 q .1 ]")),
        ("graphml", graphml(NODES + EDGE, '<key id="q" for="edge"><default>0.1</default></key>')),
        (
            "xml",
            "<!-- a -> b -->"
            + graphml(
                f'<node id="g"><graph>{NODES}</graph></node>'
                '<edge source="a" target="b"><data key="k"> 0.1 </data></edge>',
                Q,
            ),
        ),
        ("csv", "Cables\n\nFrom;To;q (%);km\na;b;10,0;3\n;;;\n# end\n"),
        ("csv", '"Source"|"Target"|p\n"a"|"b"|0.9'),
        ("csv", ",from,to,q,shape\n0,a,b,0.1,box"),
    ],
)
def test_ways_to_write_one_link(suffix, text):
    model = model_of(text, suffix, terminals="all")
    assert (unavailability(model), model.warnings) == (approx(0.1), ())


def test_names_come_from_labels_and_ids_tell_twins_apart():
    labels = enumerate(["None", "None", "  Žilina", "Washington, DC"])
    text = " ".join(f'node [ id {at} label "{label}" ]' for at, label in labels)
    text += " edge [ source 2 target 0 ] edge [ source 2 target 0 ] edge [ source 0 target 3 ]"
    model = model_of(f"graph [ {text} ]", "gml", terminals="Žilina,3", failing="both")
    links = ("Žilina-None#0", "Žilina-None#0#2", "None#0-Washington, DC")
    assert model.names == (*links, "None#0", "None#1", "Žilina", "Washington, DC")
    with pytest.raises(reliability.InputError, match="by its id, 3"):
        model_of(f"graph [ {text} ]", "gml", terminals="Žilina,Washington, DC")


def test_yed_labels():
    label = '<y:ShapeNode xmlns:y="y"><y:NodeLabel>Plant<y:M/></y:NodeLabel></y:ShapeNode>'
    nodes = f'<node id="a"><data key="d">{label}</data></node><node id="b"/>'
    text = graphml(nodes + EDGE, '<key id="d" for="node" yfiles.type="nodegraphics"/>')
    assert model_of(text, "graphml", terminals="Plant,b").names == ("Plant-b",)


def test_data_on_nodes_ask_for_a_choice():
    text = "graph [ node [ id 0 q 0.5 ] node [ id 1 q 0.2 ] edge [ source 0 target 1 q 0.1 ] ]"
    for failing, u in ((None, 0.1), ("links", 0.1), ("nodes", 0.6), ("both", 0.64)):
        model = model_of(text, "gml", terminals="all", failing=failing)
        assert (unavailability(model), len(model.warnings)) == (approx(u), failing is None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to\na,b\nb,a", "line 3: line 2 joins b and a too"),
        ("from,to\na,Brno\nBrno.,c", "'Brno' and 'Brno.' are different nodes"),
        ("from,to\na,b\nb,b", "joins 'b' to itself"),
        ("from,to,Reliability\na,b,0.9", "'reliability' looks like failure data"),
        ("from,to\na,b\n#1,b", "it is a comment"),
    ],
)
def test_warnings(text, words):
    assert any(words in str(each) for each in model_of(text, "csv", terminals="all").warnings)


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("csv", "component,p\na,0.9", "lists links.*`probabilities=`"),
        ("csv", "from,to,p\na,b,0,9", "decimal comma"),
        ("csv", "from,to,p,km\na,b,0,9", "decimal comma"),
        ("csv", "from,to,q,unit\na,b,0.5,%", "gives the unit %"),
        ("csv", "from,to\na,", "line 2: the link has no `to`"),
        ("csv", 'from,to\na,"b\nb,c', "line 2: a quote is never closed"),
        ("csv", "from,to,name\na,b,x\nb,c,x", "listed twice"),
        ("csv", "from,to,q,Q\na,b,0.1,0.2", "given twice"),
        ("csv", "from,to,type\na,b,Directed\nb,c,Undirected", "only some links"),
        ("csv", "from,to,q,mttf\na,b,0.1,5", "both `q` and `mttf`"),
        ("csv", "from,to", "no links"),
        ("gml", gml("edge [ source 0 target 7 ]"), "line 2: no node has the id '7'"),
        ("gml", gml("edge [ source 0 target 1 q 0.1 q 0.2 ]"), "line 2: `q` is given twice"),
        ("gml", gml("edge [ source 0 target 1 q 2 ]"), "line 2: q of 'a-b' is 2"),
        ("gml", gml("edge 5"), "not valid GML"),
        ("gml", gml("edge [ source 0 target 1"), "ends too early"),
        ("gml", gml("node [ id 2 label ]"), "line 2: ']' stands where GML has a value"),
        ("csv", "from;to;q;mttf\na;b;0,1;\nb;c;;1.000", "line 3.*decimals or thousands"),
        ("graphml", graphml(NODES + EDGE.replace('"b"', '"c"')), "no node has the id 'c'"),
        ("graphml", graphml(NODES + NODES + EDGE), "two nodes have the id"),
        ("graphml", graphml(NODES + EDGE + "<hyperedge/>"), "<hyperedge> is not supported"),
        ("graphml", graphml(NODES + EDGE + EDGE.replace("/", ' directed="true"/')), "only some"),
        ("graphml", graphml(NODES + EDGE + "</graph><graph>"), "2 graphs"),
        ("graphml", '<!DOCTYPE g [<!ENTITY e "a">]>' + graphml(NODES + EDGE), "never expanded"),
    ],
)
def test_refusals(suffix, text, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(text, suffix, terminals="all")


@pytest.mark.parametrize(
    ("terminals", "message"),
    [
        (None, "`terminals=all`"),
        ("Plant,Bron", "Did you mean 'Brno'"),
        ("Plant,0", "two different"),
    ],
)
def test_wrong_terminals(terminals, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.load(SAMPLES / "ring.gml", terminals=terminals)


@pytest.mark.parametrize(
    ("suffix", "limit"),
    [
        *((suffix, "COMPONENTS") for suffix in ("gml", "graphml", "tsv")),
        *((suffix, "DOCUMENT_NODES") for suffix in ("gml", "graphml")),
        ("gml", "DOCUMENT_DEPTH"),
    ],
)
def test_limits(suffix, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(reliability.LimitError):
        reliability.load(SAMPLES / f"ring.{suffix}", terminals="all")


def test_the_command_reads_graphs_in_its_workers_and_draws_links_that_cannot_fail():
    options = ("--terminals", "all", "--failing", "nodes")
    done = run("info", "ring.gml", "ring.graphml", "--jobs", 2, *options, cwd=SAMPLES)
    assert (done.returncode, done.stdout.count("Depot")) == (0, 2)
    assert run("draw", "ring.tsv", *options, cwd=SAMPLES).stdout.count("->") == 4
