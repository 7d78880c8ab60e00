"""Edge lists and tables as people save them."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spreadlab as sl
from spreadlab.sources.tables import columns as table
from spreadlab.sources.tables import scanner

PEOPLE = {("Ann Lee", "José"): 1.5, ("José", "Zoë"): 2.0, ("Zoë", "Bob"): 1234.5}
PLAIN = "Source,Target,Weight\nAnn Lee,José,1.5\nJosé,Zoë,2\nZoë,Bob,1234.5\n"
ROWS = PLAIN.partition("\n")[2]
NUMBERED = {(1, 2): 0.5, (2, 3): 2.0, (3, 9): 4.0}


def arcs(graph):
    return {(u, v): weight for u, v, weight in graph.to_networkx().edges(data="weight")}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r", "\r\n", "\r\r\n", "\n\n", ",,\n,,,,\n")),
        *(PLAIN.replace(",", mark) for mark in ("\t", "|", ", ", " ; ")),
        PLAIN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        PLAIN.replace("1234.5", '"1,234.5"'),
        PLAIN.replace("Source,Target", " SOURCE ,target"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Friends, as of May\nExported by,Bob\n\n" + PLAIN,
        "Friends,,\n,,\nperson,friend,weight\n" + ROWS,
        "gene1,gene2,weight\n" + ROWS,
        ROWS,
        PLAIN.replace("\nZoë", "\n\ufeffSource,Target,Weight\nZoë"),
        ",0,1,weight\n0,Ann Lee,José,1.5\n1,José,Zoë,2\n2,Zoë,Bob,1234.5",
        '"a" "b" "weight"\n"1" "Ann Lee" "José" 1.5\n"2" "José" "Zoë" 2\n"3" "Zoë" "Bob" 1234.5',
        "weight,to,note,from\n1.5,José,x,Ann Lee\n2,Zoë,,José\n1234.5,Bob,,Zoë\n",
        workbook(
            Nodes=[["Id", "Label"], [1, "Bob"]],
            Ties=[["Title"], [], [None, "From", "To", "Weight"]]
            + [[None, *pair, weight] for pair, weight in PEOPLE.items()],
        ),
    ],
    ids=lambda content: "xlsx" if content[:2] == b"PK" else None,
)
def test_one_table_saved_in_many_ways(read, content):
    assert arcs(read(content, directed=True, weight="weight")) == PEOPLE


@pytest.mark.parametrize(
    "content",
    [
        "1 2 .5\n2\t3  2 \n 3 9 4e0",
        "1 2 0,5\n2 3 2\n3 9 4,0\n",
        "# from to weight\n1 2 0.5 # first, and best\n#1 5 1\n2 3 2\n3 9 4\n",
        "1 2 {'weight': 0.5, 'a': 'b, c'}\n2 3 {'weight': np.float64(2.0)}\n3 9 {'weight': 4}\n",
        "My network of May\n1 2 0.5\n2 3 2\n3 9 4\n",
        "% asym posweighted\n% 3 9 9\n1 2 .5 1082040961\n2 3 2 1082040962\n3 9 4\n",
        "4 3\n1 2 0.5\n2 3 2\n3 9 4\n",
    ],
)
def test_numbered_lists(read, content):
    assert arcs(read(content, directed=True, weight="weight")) == NUMBERED


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("007 7\n7 1e3\n1.0 +7\n", {"007", "7", "1e3", "1.0", "+7"}),
        ("from,to\nNA,null\nTrue,nan\n", {"NA", "null", "True", "nan"}),
        (f"1 {2**70}\n-5 {2**63 + 1}\n", {1, 2**70, -5, 2**63 + 1}),
        ('from,to\n" a","b, ""c"""\n5\'11",a\n', {" a", 'b, "c"', "5'11\"", "a"}),
        ("#ai #ml\n#ml data\n# a remark\n", {"#ai", "#ml", "data"}),
        ("node1 node2\nnode3 node4\n", {"node1", "node2", "node3", "node4"}),
        ("from,to\n#a,b\n1,2\n", {"#a", "b", "1", "2"}),
        ("a binds b\nb blocks c\n", {"a", "b", "c"}),
        ("0,1\na,b\nb,c\n", {"a", "b", "c"}),
        ("date,p,q\n2020-01-01,a,b\n2020-01-02,b,c\n", {"a", "b", "c"}),
        ("go from\nfrom to\nto go\n", {"go", "from", "to"}),
    ],
)
def test_labels_are_kept_as_written(read, content, labels):
    assert set(read(content).labels) == labels


@pytest.mark.parametrize(
    ("content", "options", "nodes", "edges"),
    [
        ("4 2\n1 2\n3 4\n", {}, 4, 2),
        ("4 2\n1 2\n3 4\n", {"header": False}, 4, 3),
        ("5 2\n0 1\n3 4\n", {}, 5, 2),
        ("4 4 2\n1 2\n3 4\n", {}, 4, 2),
        ("4 3\n1 2\n2 3\n", {}, 4, 3),
        ("9 2\n1 2\n3 4\n", {}, 5, 3),
        ("1 2\n2 3\n3 1\n", {}, 3, 3),
    ],
)
def test_a_size_line_must_be_borne_out(read, content, options, nodes, edges):
    graph = read(content, **options)
    assert (graph.n_nodes, graph.n_edges) == (nodes, edges)


@pytest.mark.parametrize(
    ("content", "note", "options", "settled"),
    [
        ("person,friend\na,b\nb,c\n", "header=True", {"header": True}, ("a", "b", "c")),
        ("a b\n1 2\n2 3\n", "header=False", {"header": False}, ("1", "2", "3", "a", "b")),
        ("Аня Боря\n".encode("cp1251"), "encoding=", {"encoding": "cp1251"}, ("Аня", "Боря")),
        ("a b\n#c d\nb a\n", "comments='#'", {"comments": "#"}, ("a", "b")),
        ("1 a b\n5 b a\n", "columns=", {"columns": (2, 3)}, ("a", "b")),
        ("4 9\n1 2\n3 4\n", "cut short", {"header": True}, (1, 2, 3, 4)),
    ],
)
def test_a_guess_is_noted_with_the_option_that_settles_it(read, content, note, options, settled):
    assert note in " ".join(read(content).notes)
    graph = read(content, **options)
    assert graph.labels == settled
    assert note not in " ".join(graph.notes)


def test_lookalike_labels_are_pointed_out(read):
    assert "'Bob' and 'bob' are two nodes" in read("Bob Ann\nAnn bob\n").notes[0]


def test_a_stray_word_among_numbers_is_pointed_out(read):
    assert "line 3 has 'foo'" in read("1 2\n2 3\nfoo bar\n3 4\n").notes[0]


@pytest.mark.parametrize(("decimal", "value"), [(".", 1.234), (",", 1234)])
def test_an_ambiguous_number_needs_its_decimal_mark(read, decimal, value):
    content = "from;to;w\na;b;1.234\n"
    with pytest.raises(sl.SpreadlabError, match=r"line 2: '1.234' could be .*--decimal"):
        read(content, weight="w")
    assert read(content, weight="w", decimal=decimal).weights[0] == value


def test_gephi_types_give_the_direction(read):
    content = "Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,3\n"
    assert arcs(read(content, weight="weight")) == {("a", "b"): 2, ("b", "c"): 3, ("c", "b"): 3}
    assert arcs(read(content, weight="weight", directed=False)) == {("a", "b"): 2, ("b", "c"): 3}


def test_the_sides_of_a_bipartite_network_stay_apart(read):
    assert set(arcs(read("% bip unweighted\n1 1\n1 2\n"))) == {("L1", "R1"), ("L1", "R2")}


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n",
        "Ties;;;\nname;a;b;c\nc;;3;\na;;2;\nb;2;;3,0\n",
        '"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 3\n"c" 0 3 0\n',
        ",A,B,C\na,0,,\nb,2,0,\nc,0,3,0\n",
        ",,a,b,c\n,a,0,2,0\n,b,2,0,3\n,c,0,3,0\n",
    ],
)
def test_labelled_matrices(read, content):
    assert arcs(read(content, weight="weight")) == {("a", "b"): 2, ("b", "c"): 3}


def test_numbered_matrices(read):
    for content in ("0 1 0\n0 0 1\n0 0 0\n", '"","X1","X2","X3"\n1,0,1,0\n2,0,0,1\n3,0,0,0\n'):
        graph = read(content)
        assert graph.directed
        assert set(arcs(graph)) == {(1, 2), (2, 3)}


def test_sheets(read):
    book = workbook(May=[["from", "to"], [1, 2.0]], June=[["from", "to"], ["007", "x\ty"]])
    with pytest.raises(sl.SpreadlabError, match=r"'May', 'June'.*--sheet"):
        read(book)
    assert read(book, sheet="may").labels == (1, 2)
    assert read(book, sheet="June").labels == ("007", "x\ty")


def test_data_frames():
    frame = pd.DataFrame([(w, *pair) for pair, w in PEOPLE.items()], columns=["weight", "a", "b"])
    assert arcs(sl.load(frame, directed=True, weight="weight")) == PEOPLE
    assert ("Bob", "Zoë") in arcs(sl.load(frame, directed=True, columns=("b", "a")))
    assert sl.load(pd.DataFrame([[1, 2], [2, 3]])).labels == (1, 2, 3)
    matrix = pd.DataFrame([[0, 2], [0, 0]], index=["x", "y"], columns=["x", "y"])
    assert arcs(sl.load(matrix, weight="weight")) == {("x", "y"): 2}
    frame.loc[1, "weight"] = np.nan
    with pytest.raises(sl.SpreadlabError, match="row 1: the weight is 'nan'"):
        sl.load(frame, weight="weight")
    frame.loc[2, "a"] = None
    graph = sl.load(frame)
    assert (graph.n_nodes, graph.n_edges) == (4, 2)


integers = st.integers(0, 30).map(str) | st.integers(0, 10**20).map(str)
words = st.text("ab01é", min_size=1, max_size=20) | st.sampled_from(["-1", '"a"', "abababab"])
oddities = st.sampled_from(["", " ", "# a remark", "#a b 1", "a", "a b", '"a b" c 1', "a,,1"])


@st.composite
def tables(draw):
    label = draw(st.sampled_from([integers, integers | words]))
    gap = draw(st.sampled_from([" ", "\t", ",", " , ", "  ", ";"]))
    row = st.tuples(label, label, st.sampled_from(["1", "0.25", "3e2"])).map(gap.join)
    rows = draw(st.lists(row, min_size=2, max_size=12))
    for oddity in draw(st.lists(oddities, max_size=1)):
        rows.insert(draw(st.integers(1, len(rows))), oddity)
    return "\n".join(rows) + draw(st.sampled_from(["", "\n"]))


@settings(max_examples=200)
@given(tables(), st.sampled_from([None, 3]), st.booleans())
def test_the_bulk_scanner_agrees_with_reading_by_row(read, content, weight, hashes_collide):
    def outcome():
        try:
            graph = read(content, weight=weight, directed=True)
        except sl.SpreadlabError as error:
            return str(error)
        return graph.labels, graph.digest

    expected = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "SCAN_FROM_BYTES", 0)
        patch.setattr(scanner, "_BLOCK_BYTES", 30)
        patch.setattr(scanner, "_BLOCK_CELLS", 3)
        if hashes_collide:
            patch.setattr(scanner, "_hashes", lambda _, starts, __: np.zeros(len(starts), "u8"))
        assert outcome() == expected


@pytest.mark.parametrize(
    "spell", [int, lambda i: i + 5, lambda i: i * 2, lambda i: i * 10**12 + 7, "user {}".format]
)
def test_a_large_table_is_scanned_in_bulk(read, monkeypatch, spell):
    monkeypatch.delattr(table, "_row_by_row")
    expected = {(spell(i), spell(i * 7 % 20_011 + 20_011)): (i + 1) / 4 for i in range(20_000)}
    content = "from,to,w\n" + "".join(f'"{u}",{v},{w}\n' for (u, v), w in expected.items())
    assert arcs(read(content, directed=True, weight="w")) == expected
    with pytest.raises(sl.SpreadlabError, match="line 20002: the weight is '-1'"):
        read(content + "1,2,-1\n", weight="w")
