"""Whole jobs on a million nodes, and a second comparison of the e-mail network.

    python tests/benchmarks/million.py [JOB ...] [--release PYTHON] [--repeat N]

The jobs are influence, start, seeds, compare and email. `start` loads the file and simulates two
runs, which is the least that `seeds` could take.

Each job runs in a process of its own, on all threads, after a run on a small graph that compiles
its kernels. `--release` names the Python of another checkout, which is then given the same jobs.
`--repeat` runs each job several times, with the checkouts taking turns. It needs a Unix system.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import data_file, duration, in_new_process, print_header, print_row, uncached

import spreadlab as sl
from spreadlab.outcomes.places import top_places

WARM_UP_NODES = 2000


def write_edges(nodes, path):
    graph = sl.load(f"barabasi-albert[n={nodes},m=3]")
    once = graph.tails < graph.indices
    np.savetxt(path, np.column_stack([graph.tails[once], graph.indices[once]]), fmt="%d")


def run(command):
    """The command's output, and its wall time, CPU time and peak memory as cells."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    wall, cpu = time.perf_counter() - began, used.ru_utime + used.ru_stime
    megabytes = used.ru_maxrss / 1e6 * (1 if sys.platform == "darwin" else 1024)
    return output, [duration(wall), duration(cpu), f"{megabytes:,.0f} MB"]


def spreadlab(python, *arguments):
    return run([Path(python).with_name("spreadlab"), *arguments])


def time_influence(path):
    """Prints the wall and CPU seconds of 200 runs and of "auto", and the places left unsettled."""
    graph, times = sl.load(path), []
    # The first call loads the kernels, some of which only a large graph uses.
    sl.influence("barabasi-albert[n=100000,m=3]", runs="auto")
    for runs in (200, "auto"):
        wall, cpu = time.perf_counter(), time.process_time()
        found = sl.influence(uncached(graph), runs=runs)
        times.append([time.perf_counter() - wall, time.process_time() - cpu])
    json.dump([*times, top_places(found).unsettled], sys.stdout)


def influence(python, small, large):
    output, (_, _, memory) = run([python, __file__, "--time-influence", large])
    (wall_200, cpu_200), (wall, cpu), unsettled = json.loads(output)
    result = (
        f"{wall / wall_200:.1f} times the wall time and {cpu / cpu_200:.1f} times the CPU time of "
        f"200 runs ({duration(wall_200)}, {duration(cpu_200)}); {len(unsettled)} places unsettled"
    )
    return [duration(wall), duration(cpu), memory, result]


def start(python, small, large):
    for path in (small, large):
        _, cells = spreadlab(python, "simulate", path, "--seeds", "5", "--runs", "2")
    return [*cells, ""]


def seeds(python, small, large):
    for path in (small, large):
        output, cells = spreadlab(python, "seeds", path, "-k", "10", "--model", "sir")
    return [*cells, output.decode().splitlines()[0]]


def compare(python, small, large):
    for path in (small, large):
        with tempfile.TemporaryDirectory() as folder:
            _, cells = spreadlab(python, "compare", path, "--out", folder)
            megabytes = Path(folder, "results.sqlite").stat().st_size / 1e6
            runs, methods = in_new_process(runs_and_methods, folder)
    return [*cells, f"a store of {megabytes:.0f} MB; {runs:,} runs behind tau; {methods} methods"]


def runs_and_methods(folder):
    results = sl.Results.open(folder)
    return results.truth().runs, len(results.methods)


def email(python, small, large):
    for _ in range(2):
        _, cells = spreadlab(python, "compare", data_file("out.arenas-email"))
    return [*cells, ""]


JOBS = {job.__name__: job for job in (influence, start, seeds, compare, email)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=list(JOBS))
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--repeat", type=int, default=1)
    parser.add_argument("--nodes", type=int, default=1_100_000)
    parser.add_argument("--time-influence", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.time_influence:
        time_influence(arguments.time_influence)
        return
    pythons = {"this": sys.executable}
    if arguments.release:
        pythons["release"] = arguments.release
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.txt"), Path(folder, "large.txt")
        write_edges(WARM_UP_NODES, small)
        # A child's peak memory starts from this process's size, so the large graph stays out of it.
        in_new_process(write_edges, arguments.nodes, large)
        print_header("Job", "Checkout", "Wall", "CPU", "Peak memory", "Result")
        for name in arguments.jobs:
            for checkout, python in [*pythons.items()] * arguments.repeat:
                print_row(name, checkout, *JOBS[name](python, small, large))


if __name__ == "__main__":
    main()
