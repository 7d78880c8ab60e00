"""Speed of the inforank and degree-distance packs.

Run as `python tests/benchmarks/paper_packs.py`, with SPREADLAB_DATA naming the real networks'
folder. Times leave out loading and compilation; memory is the peak allocated during the call.
"""

import sys
import time
import tracemalloc

from harness import MILLION, data_file, print_header, print_row

import spreadlab as sl
from spreadlab_inforank.study.terms import NETWORKS, tuned

BRIGHTKITE = "out.loc-brightkite_edges"


def network(name):
    return sl.load(data_file(name), directed=False)


def measure(job, target, work):
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    tracemalloc.start()  # in a second run, because tracing slows Python down
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print_row(job, f"{wall:.3f}", f"{cpu:.3f}", f"{peak / 1e6:.1f}", target)


def refuse(graph, spec):
    try:
        sl.rank(graph.fresh(), spec)
    except sl.Declined:
        return
    sys.exit(f"{spec} was not refused on {graph.name}.")


def speed():
    measures = ("inforank", "spreading-probability", "dynamicrank", "clusterrank")
    for spec in (*measures, "inforank[length=4]"):
        sl.rank("karate", spec)
    print_header("Job", "Seconds", "CPU seconds", "Peak MB", "Target")

    brightkite = network(BRIGHTKITE)
    for spec in measures:
        target = "seconds" if spec == "inforank" else ""
        measure(f"`{spec}`, Brightkite", target, lambda s=spec: sl.rank(brightkite.fresh(), s))
    table = [(sl.load(f"inforank-{name.lower()}"), tuned(name)) for name in NETWORKS]
    measure(
        "`inforank`, all nine rows of Table 5",
        "a minute",
        lambda: [sl.rank(graph.fresh(), spec) for graph, spec in table],
    )
    jazz = network("out.arenas-jazz")
    measure(
        "refusing `inforank[length=8]`, Jazz", "at once", lambda: refuse(jazz, "inforank[length=8]")
    )

    large = sl.load(MILLION)
    size = f"{large.n_nodes:,} nodes, {large.n_edges:,} edges"
    for spec in (
        "sidd",
        "sidd[distance=3]",
        "fidd",
        "degree-distance",
        "degree-distance[distance=3]",
    ):
        target = "a second" if spec == "sidd" else ""
        measure(f"`{spec}`, k = 50, {size}", target, lambda s=spec: sl.select(large.fresh(), s, 50))


if __name__ == "__main__":
    speed()
