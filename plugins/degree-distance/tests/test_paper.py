"""The paper's networks: its Table 2, and the spreads that its algorithms really give."""

import pytest

import spreadlab as sl
from spreadlab.studies import printed_table

BRIGHTKITE = "out.loc-brightkite_edges"


def overlaps(path, k):
    graph = sl.load(path, directed=False)
    experiment = sl.Experiment([graph], ["degree"], metrics=["neighbourhood-overlap"], k=k)
    return list(experiment.run().to_pandas().value)


@pytest.mark.parametrize(
    ("name", "network"), [("out.advogato", "Advogato"), ("out.ego-twitter", "Twitter lists")]
)
def test_degree_column_of_table_2(data_file, name, network):
    table = printed_table("spreadlab_degree_distance", "Table 2", keys=2)
    printed = [float(table[network, f"k = {k}", "degree"]) for k in (25, 50, 75, 100)]
    assert overlaps(data_file(name), [25, 50, 75, 100]) == pytest.approx(printed, abs=0.2)


@pytest.mark.parametrize(
    ("name", "recomputed"),
    [("out.advogato", 93.45), ("out.ego-twitter", 35.46), (BRIGHTKITE, 84.52)],
)
def test_overlap_of_25_hubs(data_file, name, recomputed):
    """Against a separate implementation. For Brightkite the paper prints 88.26."""
    assert overlaps(data_file(name), [25]) == pytest.approx([recomputed], abs=0.005)


@pytest.mark.parametrize(
    ("name", "runs", "noise", "recomputed"),
    [
        ("NetHEPT.txt", 20_000, 0.2, [72.0, 73.0, 70.0, 63.4, 70.6, 69.2, 70.6, 70.6]),
        (BRIGHTKITE, 5000, 3, [396, 397, 274, 114, 277, 174, 277, 277]),
    ],
)
def test_spacing_loses_to_degree_at_the_papers_p(data_file, name, runs, noise, recomputed):
    """Against a separate implementation's 20,000 runs. The paper has SIDD ahead."""
    spaced = [f"{each}[distance={d}]" for each in ("degree-distance", "fidd", "sidd") for d in "23"]
    graph = sl.load(data_file(name), directed=False)
    methods = ["degree", "degree-discount", *spaced]
    results = sl.Experiment([graph], methods, ["ic[p=0.01]"], ["spread"], k=[50], runs=runs).run()
    assert list(results.to_pandas().value) == pytest.approx(recomputed, abs=noise)
