"""One SIR epidemic on 100,000 people beside EoN's fast_SIR on the same graph; and memory for a million.

Usage: python -m benchmarks.networks
"""

import resource
import statistics
import time

import brote
from brote.networks.graphs import graph_of


def scenario(people):
    return brote.load_scenario(
        brote.load_scenario("network").to_dict()
        | {"population": people, "days": 100, "initial": {"I": 100}, "simulation": {"runs": 1}}
    )


def seconds(work, repeats):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def against_eon():
    """Neither time includes building the graph."""
    import EoN
    import networkx

    ours = scenario(100_000)
    graph = networkx.empty_graph(100_000)
    graph.add_edges_from(graph_of(ours).ends.tolist())

    def peer():
        return EoN.fast_SIR(graph, 0.72, 0.24, rho=0.001)[-1][-1]

    sizes = brote.simulate(ours).series("R")[0, -1], peer()
    return seconds(lambda: brote.simulate(ours), 21), seconds(peer, 5), sizes


if __name__ == "__main__":
    began = time.perf_counter()
    brote.simulate(scenario(1_000_000))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"a million people: {time.perf_counter() - began:.1f} s, {megabytes:.0f} MB (aim 1,000 MB)")
    ours, theirs, sizes = against_eon()
    print(f"100,000 people: {1000 * ours:.1f} ms, EoN {1000 * theirs:.0f} ms, {theirs / ours:.0f}× (aim 50×)")
    print(f"infected: {sizes[0]:,.0f}, EoN {sizes[1]:,.0f}")
