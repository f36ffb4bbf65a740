"""Our time and memory beside the paper's package, and how they grow, for docs/validation.md."""

import argparse
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings

import numpy as np
import torch
from threadpoolctl import threadpool_limits

import mcwidgets as mc
from benchmarks.cases import CASES, generated

SIZES = [(20, 20, 1), (200, 20, 1), (480, 20, 1), (20, 200, 1), (22, 60, 2)]


def timed(job, curves):
    start = time.perf_counter()
    answer = job(curves)
    return time.perf_counter() - start, answer


def defaults(curves):
    return mc.superpose(curves, progress=False).shifts


def _run_alone(case):
    warnings.simplefilter("ignore")
    threadpool_limits(1)
    if isinstance(case[0], str):
        CASES[case[0]][case[1]](mc.datasets.load(CASES[case[0]][0]).curves)
    else:
        defaults(generated(*case))
    if sys.platform == "linux":  # ru_maxrss would include the parent's peak
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def peak_megabytes(case):
    """Of a new process that runs only this case. Both sides have torch loaded."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_run_alone, [case])


def beside_the_peer(repeats):
    print(
        "| case | ours (s) | peer (s) | ratio | ours (MB) | peer (MB) | answers differ by |\n"
        + "| --- " * 7
        + "|"
    )
    for title, (name, ours, peer, factor) in CASES.items():
        curves = mc.datasets.load(name).curves
        rounds = repeats if name != "hydrogel" and factor == 1 else max(repeats // 3, 1)
        runs = [(*timed(ours, curves), *timed(peer, curves)) for _ in range(rounds)]
        our_times, our_answers, peer_times, peer_answers = zip(*runs, strict=True)
        our_time, peer_time = np.median(our_times), factor * np.median(peer_times)
        difference = np.max(np.abs(np.subtract(our_answers[0], peer_answers[0])))
        cells = [
            title,
            f"{our_time:.3f}",
            f"{peer_time:.2f}" if factor == 1 else f"{peer_time:.0f} (extrapolated)",
            f"{peer_time / our_time:.0f}×",
            *(f"{peak_megabytes((title, side)):.0f}" for side in (1, 2)),
            "not compared" if np.isnan(difference) else f"{difference:.2g}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


def first_result(repeats):
    """A whole process, beside one that only imports the two libraries that a fit cannot do without."""
    with tempfile.TemporaryDirectory() as folder:
        table = mc.datasets.polystyrene().curves.to_frame()[["state", "x", "y"]]
        table.to_csv(f"{folder}/creep.csv", index=False, header=["T (°C)", "time (s)", "J (1/Pa)"])
        commands = ["-m", "mcwidgets", "fit", f"{folder}/creep.csv"], ["-c", "import gpytorch, pandas"]

        def run(arguments):
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

        ours, imports = np.median(
            [[timed(run, each)[0] for each in commands] for _ in range(repeats)], axis=0
        )
    print(
        f"mcwidgets fit: {ours:.2f} s, which is {ours / imports:.2f} times the imports ({imports:.2f} s).\n"
    )


def growth(repeats):
    print(
        "| curves × points × channels | time (s) | ratio | arrays (MB) | ratio | process (MB) |\n"
        + "| --- " * 6
        + "|"
    )
    sets, allocated = [generated(*size) for size in SIZES], []
    times = np.median([[timed(defaults, curves)[0] for curves in sets] for _ in range(repeats)], axis=0)
    for size, curves, seconds in zip(SIZES, sets, times, strict=True):
        tracemalloc.start()
        defaults(curves)
        allocated.append(tracemalloc.get_traced_memory()[1] / 2**20)
        tracemalloc.stop()
        print(
            f"| {' × '.join(map(str, size))} | {seconds:.3f} | {seconds / times[0]:.1f} "
            f"| {allocated[-1]:.1f} | {allocated[-1] / allocated[0]:.1f} | {peak_megabytes(size):.0f} |",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--repeats", type=int, default=9, help="of the quick cases; the slow ones get a third"
    )
    parser.add_argument("--no-peer", action="store_true", help="only measure how our own cost grows")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # the peer's GPs warn at every bound
    torch.set_num_threads(1)
    defaults(generated(3, 10))  # imports are not timed
    with threadpool_limits(1):
        first_result(arguments.repeats)
        if not arguments.no_peer:
            beside_the_peer(arguments.repeats)
            print()
        growth(arguments.repeats)


if __name__ == "__main__":
    main()
