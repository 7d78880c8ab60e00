"""The paper's Tables 5 and 6, on its networks."""

import pytest

import spreadlab as sl
from spreadlab.studies import printed_table

TABLE_5, TABLE_6 = (printed_table("spreadlab_inforank", f"Table {n}") for n in (5, 6))
SAME_NUMBERING = ["Oz", "Figeys", "Stelzl", "Jazz", "FAA", "Email"]


@pytest.fixture
def taus(data_file):
    def run(network, metrics, method=None, runs=1000):
        graph = sl.resolve(f"inforank-{network.lower()}")
        data_file(graph.files[0])
        length, mu = TABLE_5[network, "length"], TABLE_5[network, "mu"]
        method = method or f"inforank[length={length},mu={mu}]"
        results = sl.Experiment([graph], [method], ["sir[relative_beta=1.5]"], metrics, runs=runs)
        return list(results.run().to_pandas().value)

    return run


@pytest.mark.parametrize("network", [*SAME_NUMBERING, "Vidal", "Arenas"])
def test_table_5(taus, network):
    printed = float(TABLE_5[network, "tau"])
    assert taus(network, ["kendall[ties=order]"]) == pytest.approx([printed], abs=0.02)


@pytest.mark.parametrize("network", SAME_NUMBERING)
def test_table_6(taus, network):
    others = ("degree", "betweenness", "k-shell", "pagerank")
    ours = taus(network, [f"kendall[against={other},ties=order]" for other in others])
    printed = [float(TABLE_6[network, other]) for other in others]
    assert ours[:3] == pytest.approx(printed[:3], abs=0.0002)
    assert ours[3] == pytest.approx(printed[3], abs=0.002)


def test_the_facebook_row_is_mostly_simulation_noise(taus):
    """Tau-b, against a separate implementation; the paper prints 0.39."""
    assert taus("Facebook", ["kendall"]) == pytest.approx([0.48], abs=0.04)
    assert taus("Facebook", ["kendall"], runs=100_000) == pytest.approx([0.85], abs=0.02)


def test_breaking_ties_by_order_costs_degree(taus):
    """0.467 is from Table 4, and tau-b from a separate implementation."""
    ours = taus("Figeys", ["kendall[ties=order]", "kendall"], "degree")
    assert ours == pytest.approx([0.467, 0.62], abs=0.02)
