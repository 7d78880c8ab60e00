import json
import os
import subprocess
import sys
from importlib.resources import files

import networkx as nx
import pytest

import spreadlab as sl
from spreadlab.registry import lookup

MEASURE = """
import spreadlab as sl
class Mine(sl.Measure):
    name = "{name}"
    def score(self, graph):
        return -graph.degrees
"""
HOOK = "@sl.hookimpl\ndef {hook}():\n    return [Mine]\n"
PACKS = {
    "crashes": ("raise RuntimeError('no luck')", "spreadlab"),
    "misspelt": (MEASURE.format(name="a") + HOOK.format(hook="spreadlab_mesures"), "spreadlab"),
    "clashes": (MEASURE.format(name="katz") + HOOK.format(hook="spreadlab_measures"), "spreadlab"),
    "early": ("", "spreadlab>=99"),
}


@pytest.fixture(scope="module")
def beside_bad_packs(tmp_path_factory):
    """Runs a command with the packs laid out on its path as an installer leaves them."""
    site = tmp_path_factory.mktemp("site")
    for name, (code, needs) in PACKS.items():
        (site / f"{name}.py").write_text(code)
        (info := site / f"{name}-1.0.dist-info").mkdir()
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\nRequires-Dist: {needs}\n"
        (info / "METADATA").write_text(metadata)
        (info / "entry_points.txt").write_text(f"[spreadlab]\n{name} = {name}\n")

    def run(line):
        command = [sys.executable, "-c", "from spreadlab.cli import main; main()", *line.split()]
        environment = os.environ | {"PYTHONPATH": str(site), "SPREADLAB_DISABLE": "heatmap"}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    return run


def test_bad_packs_are_explained(beside_bad_packs):
    rows = json.loads(beside_bad_packs("plugins --format json").stdout)
    status = {row["plugin"]: row["status"] for row in rows}
    assert status["crashes"] == "RuntimeError: no luck"
    assert "Did you mean 'spreadlab_measures'" in status["misspelt"]
    assert "shares a name with spreadlab:katz" in status["clashes"]
    assert "needs spreadlab>=99" in status["early"]
    assert "switched off" in status["heatmap"]


def test_bad_packs_stop_only_what_asks_for_them(beside_bad_packs):
    assert "clashes:katz or spreadlab:katz" in beside_bad_packs("rank karate -m katz").stderr
    result = beside_bad_packs("rank karate -m degree -m clashes:katz --top 1 --format csv")
    assert result.stdout.splitlines()[1] == "33,17.0,-17.0"


def test_a_missing_pack_is_named(monkeypatch):
    packs = [each for each in lookup.plugins() if each.distribution != "spreadlab"]
    offered = {each.distribution: sorted({c.name for c in each.components}) for each in packs}
    assert json.loads((files("spreadlab.registry") / "packs.json").read_text()) == offered
    core = tuple(each for each in lookup.plugins() if each not in packs)
    monkeypatch.setattr(lookup, "installed_plugins", lambda: core)
    with pytest.raises(sl.SpreadlabError, match=r"pip install \. plugins/heatmap"):
        sl.rank("karate", "heatmap")


def test_functions_and_files_reach_workers(tmp_path):
    (tmp_path / "random.py").write_text(MEASURE.format(name="mine"))
    with sl.plugin(tmp_path / "random.py"):
        methods = ["mine", nx.degree, lambda graph: nx.degree_centrality(graph)]
        results = sl.Experiment("karate", methods, metrics="kendall[against=degree]").run(workers=1)
    assert [cell.value for cell in results.cells] == pytest.approx([-1, 1, 1])
    with pytest.raises(sl.SpreadlabError, match="No measure is called 'mine'"):
        sl.rank("karate", "mine")


def test_a_function_must_score_every_node():
    with pytest.raises(sl.SpreadlabError, match="no score to the node 1"):
        sl.rank("karate", lambda graph: {0: 1})


def test_a_broken_plugin_file_is_bad_input(cli, tmp_path):
    (tmp_path / "idea.py").write_text("def (")
    assert "SyntaxError" in cli("list", "--plugin", tmp_path / "idea.py", status=2).stderr


def test_cite_gives_each_source_once(cli):
    entries = cli("cite", "heatmap", "heatmap-toy", "ic[p=0.1]").stdout
    assert entries.count("@") == 2
    assert "@article{duron2020,\n  author = {Durón, Christina}," in entries
    assert "@inproceedings{kempe2003," in entries
