"""The paper's Table 2, and the toy values that follow from its Eq. 2."""

import pytest
from numpy.testing import assert_allclose

import spreadlab as sl
from spreadlab.studies import printed_table

TOY = "relative-change-toy"

TABLE_2 = printed_table("spreadlab_relative_change", "Table 2")
TABLE_2["betweenness", "node 7"] = "0.055"  # misprinted as 0.55
SPECS = {name: name for name, _ in TABLE_2} | {"katz": "katz[alpha=0.01]"}
SPECS |= {name: f"{name}[variant=printed]" for name in ("lracc", "lrad", "lrak")}


def numbers(text):
    return [float(value) for value in text.split()]


@pytest.mark.parametrize("name", SPECS)
def test_table_2(name):
    printed = [float(TABLE_2[name, f"node {node}"]) for node in range(1, 13)]
    assert_allclose(sl.rank(TOY, SPECS[name]).scores, printed, rtol=0, atol=0.002)


@pytest.mark.parametrize("spec", ["lrad", "lrad[level=3]", "local-change[of=degree]"])
def test_equation_2(spec):
    expected = ".021 .238 .021 .293 .111 .143 .192 .167 .016 .238 .2 .2"
    assert_allclose(sl.rank(TOY, spec).scores, numbers(expected), rtol=0, atol=0.0005)


@pytest.mark.parametrize("suffix", ["rad", "racc", "rak", "rasp"])
@pytest.mark.parametrize("level", [6, 10**30])
def test_local_is_global_from_the_diameter_on(suffix, level):
    local = sl.rank(TOY, f"l{suffix}[level={level}]")
    assert_allclose(local.scores, sl.rank(TOY, f"g{suffix}").scores, atol=1e-13)


def test_compare_picks_up_the_measures_that_need_no_parameter(cli):
    output = cli("compare", TOY, "--format", "csv").stdout
    for name in ("grad", "lrad", "gracc", "lracc", "grak", "lrak", "grasp", "lrasp", "lgc"):
        assert name in output
    assert "isolating" in output
