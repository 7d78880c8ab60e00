"""What keeps a first comparison short: plain Python, and processes that compile beside it."""

import pytest

import spreadlab as sl
from spreadlab.cli import first_run as module
from spreadlab.experiment.planning.default_methods import affordable_methods
from spreadlab.kernels.clock import compile_watchers
from spreadlab.kernels.interpreter import current, plain_python
from spreadlab.registry import identity


@pytest.mark.parametrize(
    ("wanted", "threads", "count"), [(True, 2, 1), (True, 16, 3), (True, 1, 0), (False, 4, 0)]
)
def test_they_start_once_on_spare_cores_and_end_with_the_block(wanted, threads, count, monkeypatch):
    monkeypatch.setenv("SPREADLAB_THREADS", str(threads))
    started, popen = [], module.subprocess.Popen

    def recorded(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(module.subprocess, "Popen", recorded)
    before = len(compile_watchers)
    with module.quick_first_run(sl.load("karate"), False, wanted):
        assert not started
        for watcher in compile_watchers[before:] * 2:
            watcher()
        assert len(started) == count
    assert all(process.returncode is not None for process in started)
    assert len(compile_watchers) == before


def test_each_begins_at_its_own_place_and_outlives_a_failing_method(monkeypatch):
    tried = []

    def fail(graph, method, k, model):
        tried.append(method.spec)
        raise RuntimeError

    monkeypatch.setattr("spreadlab.api.select", fail)
    module.try_methods(0, False)
    whole = tried.copy()
    tried.clear()
    module.try_methods(0.5, True)
    assert {"degree", "betweenness", "greedy"} <= set(whole)
    assert sorted(tried) == sorted(whole)
    assert tried[0] != whole[0]


@pytest.mark.parametrize(
    ("graph", "flags", "plain"),
    [
        ("karate", [], True),
        ("karate", ["--all"], False),
        ("karate", ["--format", "json"], False),
        ("karate", ["--out", "kept"], False),
        ("karate", ["--timeout", "60"], False),
        ("karate", ["--metric", "runtime"], False),
        ("barabasi-albert[n=500,m=2]", [], False),
    ],
)
def test_plain_python_is_for_small_graphs_whose_times_nobody_sees(
    graph, flags, plain, cli, monkeypatch, tmp_path
):
    def stop(*arguments, **options):
        raise sl.SpreadlabError(f"plain={current.interpreter is not None}")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spreadlab.cli.compare.run_comparison", stop)
    assert f"plain={plain}" in cli("compare", graph, *flags, status=2).stderr
    assert current.interpreter is None


@pytest.mark.parametrize("source", ["karate", "erdos-renyi[n=40,p=0.05]"])
def test_the_default_measures_give_the_same_bits_as_plain_python(source):
    measures = affordable_methods(sl.load(source), sl.resolve("ic"), 1, sl.Measure)
    with plain_python(seconds=600, always=True) as python:
        plain = [sl.rank(sl.load(source), measure).scores for measure in measures]
    assert len(python.left) > 15
    assert all(python.left.values())  # none gave up
    for measure, scores in zip(measures, plain, strict=True):
        assert scores.tobytes() == sl.rank(sl.load(source), measure).scores.tobytes(), measure


@pytest.mark.parametrize(("flags", "searched"), [([], False), (["--out", "kept"], True)])
def test_the_packs_are_searched_only_for_keys_that_last(
    flags, searched, cli, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    asked, search = [], identity._packages_used_by
    monkeypatch.setattr(identity, "_packages_used_by", lambda x: asked.append(x) or search(x))
    cli("compare", "karate", "-m", "degree", "--runs", 20, *flags)
    assert bool(asked) == searched
