"""Networks as people give them: families, objects of Python, and files."""

import gzip
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import mmwrite

from engine import InputError, LimitError, Model, read_network
from engine.chain.setting import Setting
from engine.networks.sources import from_text

PEOPLE = [
    ("Ann", "Bo"),
    ("Bo", "Cy"),
    ("Cy", "Ann"),
    ("Cy", "NA"),
    ("NA", "Zoë"),
    ("Zoë", "007"),
    ("007", "7"),
]
NUMBERED = [(1, 2), (2, 3), (3, 1), (3, 5), (5, 8), (8, 13), (13, 2), (8, 2)]


def as_set(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def named(links):
    return as_set((links.names[one], links.names[other]) for one, other in links.pairs)


def lines(form, pairs, head=""):
    return head + "".join(form.format(*pair, i=i) + "\n" for i, pair in enumerate(pairs))


@pytest.mark.parametrize("pairs", [PEOPLE, NUMBERED], ids=["names", "numbers"])
@pytest.mark.parametrize(
    ("head", "form"),
    [
        ("", "{},{}"),
        ("", "  {} \t {} "),
        ("", '"{}" , "{}"'),
        ("", "{}|{}"),
        ("", "{0},{1}\n{1},{0}\n{0},{0}\n,,\n"),
        ("Source,Target\n", "{},{}"),
        (" FROM ; to \n", "{};{}"),
        ("node_1 node_2\n", "{} {}"),
        ("who\twhom\n", "{}\t{}"),
        ("Target,Weight,Source\n", "{},3,{}"),
        ("Source,Target,Type,Id,Label,Weight\n", "{},{},Undirected,{i},,1.5"),
        ("time,kind,from,to\n", "2024-01-0{i},mail,{},{}"),
        (",source,target\n", "{i},{},{}"),
        (",0,1\n", "{i},{},{}"),
        ('"V1" "V2"\n', '"{i}" "{}" "{}"'),
        ("", "{} {} {{'weight': 3}}"),
        ("", "{} {} {{}}"),
        ("", "{} {} 0.{i}5"),
        ("", "{};{};1,{i}"),
        ("", "{} {} 1 10000000{i}"),
        ("", "2024-01-0{i},{},{}"),
        ("# Undirected graph\n# Nodes: 6\n# FromNodeId\tToNodeId\n", "{}\t{}"),
        ("% sym unweighted\n% 8 6 6\n", "{} {} 1"),
        ("Friends in class 5\n\nSource,Target\n", "{},{}"),
        ("Friends,,\n,,\nSource,Target,Weight\n", "{},{},2"),
        ("sep=;\nfrom;to\n", "{};{}"),
    ],
)
def test_a_list_of_links_in_any_ordinary_form(pairs, head, form):
    links = from_text(lines(form, pairs, head))
    assert (named(links), links.N) == (as_set(pairs), len({*sum(pairs, ())}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(("end", "pack"), [("\r\n", bytes), ("\r", gzip.compress)])
def test_encodings_line_ends_and_gzip(tmp_path, encoding, end, pack):
    pairs = [*PEOPLE, ("Mary Ann", "Bo"), ("Mary Ann", '"Li, Wei"')]
    (path := tmp_path / "links.txt").write_bytes(
        pack(lines("{},{}", pairs, "from,to\n").replace("\n", end).encode(encoding))
    )
    assert named(read_network(path).held) == as_set([*pairs[:-1], ("Mary Ann", "Li, Wei")])


@given(
    st.integers(0, 10**6),
    st.integers(4, 25),
    st.sampled_from(",;\t "),
    st.sampled_from(["", "p", "node"]),
    st.booleans(),
)
def test_any_list_of_links_is_read_as_it_was_written(seed, N, delimiter, prefix, header):
    pairs = [
        (f"{prefix}{a}", f"{prefix}{b}") for a, b in nx.barabasi_albert_graph(N, 1 + seed % 2, seed).edges
    ]
    text = lines(f"{{}}{delimiter}{{}}", pairs, f"Source{delimiter}Target\n" * header)
    assert named(from_text(text)) == as_set(pairs)


def test_small_whole_weights_are_never_agents_and_neither_are_times():
    star, pairs = [(0, leaf) for leaf in range(1, 9)], list(nx.random_regular_graph(4, 30, 1).edges)
    assert named(from_text("".join(f"0,{leaf},{1 + leaf % 5}\n" for _, leaf in star))) == as_set(star)
    assert named(from_text(lines("{i}40 {} {}", pairs))) == as_set(pairs)


def test_what_was_set_aside_is_told():
    links = from_text("from,to,weight\na,b,2\nb,a,1\nb,c,1\nc,c,1\na,c,0\n")
    assert named(links) == as_set(["ab", "bc"])
    assert links.in_words() == (
        "3 agents and 2 links; set aside: the header 'from, to, weight', weights, 1 of weight zero, 1 loop, "
        "1 repeated link"
    )
    assert "directions" in read_network(nx.DiGraph(PEOPLE)).held.in_words()


def test_matrices_graph_formats_and_objects_of_python_give_the_same_network(tmp_path):
    graph = nx.Graph(PEOPLE)
    table, clean = nx.to_pandas_adjacency(graph), read_network(graph)
    sources = [
        table,
        nx.MultiDiGraph(PEOPLE * 2),
        nx.to_pandas_edgelist(graph),
        pd.DataFrame(PEOPLE),
        np.array(PEOPLE),
        graph.edges,
    ]
    for name, write in {
        "a.graphml": nx.write_graphml,
        "a.gml": nx.write_gml,
        "a.gexf": nx.write_gexf,
        "a.net": nx.write_pajek,
        "a.edges": nx.write_edgelist,
        "named.csv": lambda _, path: table.to_csv(path),
        "german.csv": lambda _, path: (table / 2).to_csv(path, sep=";", decimal=","),
        "above.csv": lambda _, path: table.astype(int).to_csv(path, index=False),
    }.items():
        write(graph, tmp_path / name)
        sources.append(tmp_path / name)
    assert [read_network(source) for source in sources] == [clean] * len(sources)
    matrix, market = nx.to_scipy_sparse_array(graph), io.BytesIO()
    numbered = as_set(nx.convert_node_labels_to_integers(graph).edges)
    assert named(read_network(matrix).held) == numbered
    assert named(from_text(table.astype(int).to_csv(header=False, index=False, sep=" "))) == numbered
    mmwrite(market, matrix)
    assert named(from_text(market.getvalue().decode())) == {
        frozenset(str(int(a) + 1) for a in it) for it in numbered
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Source,Target\n", "no links"),
        (b"PK\x03\x04" + bytes(50), "workbook|spreadsheet|zip"),
        (b'{"nodes": []}', "none of a list of links"),
        (b"Id,Label,Age\n1,Ann,30\n2,Bo,31\n3,Cy,29\n4,Di,40\n", "table of agents"),
        (b"a\nb\nc\n", "one column"),
        (b"0 1 2 3\n1 2\n2 3 4\n3 4\n4\n", "adjacency list"),
        (b"Ann: Bo, Cy\nBo: Cy\nCy: Ann, Di\n", "adjacency list"),
        (b"Ann Bo\nBo Cy\nMary Ann Cy\nCy Ann\nBo Di\n", "quotes"),
        (b"0 1 2\n1 0 3\n2 3 0\n", "could be a matrix or a list"),
        (b"a,b\nb,c\nd,e\n", "2 pieces, of 3 and 2 agents.*--largest-piece"),
        (b"<graphml><graph", "GraphML"),
    ],
)
def test_a_file_that_is_no_network_is_refused_with_the_cause(tmp_path, data, cause):
    (path := tmp_path / "friends.csv").write_bytes(data)
    with pytest.raises(InputError, match=f"friends.csv: .*({cause})|{cause}"):
        read_network(path)


def test_the_limits():
    with pytest.raises(LimitError, match="100,000 agents"):
        from_text("*Vertices 100001\n*Edges\n1 2\n")
    with pytest.raises(LimitError, match="2,000,000 links"):
        Model(0.5, 2, 100_000, network="random:k=42")


@pytest.mark.parametrize(
    ("name", "degree"),
    [
        ("ring", 2),
        ("lattice", 4),
        ("random:k=5", 5),
        ("random:k=100", 100),
        ("Small World: k=4, rewire=100%", 4),
        ("hubs:m=2", 4),
        ("communities:groups=3,inside=2,outside=0.01", 2),
    ],
)
def test_each_family_is_connected_and_has_its_degree(name, degree):
    links = Model(0.5, 2, 120, network=name).links
    graph = nx.Graph(links.pairs.tolist())
    assert (len(graph), nx.is_connected(graph)) == (120, True)
    assert 2 * len(links.pairs) / 120 == pytest.approx(degree, rel=0.25 if "comm" in name else 0.03)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"N": 149, "network": "lattice"}, "try N = 148 or 150"),
        ({"N": 151, "network": "random:k=5"}, "must be even"),
        ({"N": 6, "network": "small-world"}, "at least 7"),
        ({"N": 30, "network": "ring:k=3"}, "k must be even"),
        ({"N": 30, "network": "ring:m=3"}, "argument of ring"),
        ({"N": 30, "network": "smal-world"}, "Did you mean small-world"),
        ({"N": 30, "network": "random:seed=1:3"}, "only a sweep"),
        ({"N": 150, "network": "karate"}, "has 34 agents"),
        ({"N": 30, "network": "ring", "eta": 10}, "eta does not go with"),
        ({"N": 30, "max_sweeps": 10}, "only for a network"),
        ({"N": 30, "placement": "community"}, "only for a network"),
        ({"network": "karate", "max_sweeps": 0}, "max_sweeps must be"),
        ({"network": "karate", "placement": "community"}, "has 2 opinions"),
        ({"network": "karate", "placement": "age"}, "attribute.*club"),
        ({"network": "karate", "placement": {0: 1}}, "no opinion for 33"),
    ],
)
def test_an_impossible_setting_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Model(0.5, 3, **arguments)


def test_an_empty_cap_is_the_default_and_c_is_at_most_the_networks_size():
    assert Model(0.5, 2, network="karate", max_sweeps="").max_sweeps == 1000
    with pytest.raises(InputError, match="more than the 34 agents"):
        Model(0.5, 35, network="karate")


def test_only_a_model_opens_a_path(tmp_path):
    (path := tmp_path / "links.csv").write_text(lines("{},{}", PEOPLE))
    assert Model(0.5, 2, network=str(path)).N == 7
    with pytest.raises(InputError, match="must be one of"):
        Setting(0.5, 2, network=str(path))


def test_placements_and_copies(tmp_path):
    clubs = dict(nx.karate_club_graph().nodes(data="club"))
    (path := tmp_path / "clubs.csv").write_text(lines("{1};{0}", list(clubs.items())[::-1], "Opinion;Name\n"))
    expected = [1 if clubs[agent] == "Mr. Hi" else 2 for agent in range(34)]
    for placement in ("community", "club", clubs, pd.Series(clubs), path):
        model = Model(0.5, network="karate", placement=placement)
        assert (model.start, model.simulation(7).opinions.tolist()) == ((17, 17), expected)
        assert Model(**model.replace(p=0.6).as_dict()).placement == model.placement
    with pytest.raises(InputError, match="agents of this network"):
        model.replace(network="ring")
    groups = Model(0.5, N=60, network="communities", placement="community")
    assert groups.replace(network="communities:groups=3", N=90).start == (30, 30, 30)
    assert Model(0.5, network=nx.barbell_graph(5, 0), placement="community").start == (5, 5)
    assert Model(0.3, 3, 150).replace(network="karate").replace(network=None) == Model(0.3, 3, 34)
    assert Model(0.2, 2, 30, network="ring").mean_heard == pytest.approx(2 * (0.2 * 14 + 0.8 * 15) / 29)
