"""How the reader's time and memory grow with the rows: `python benchmarks/reading.py [folder of sweeps]`.

With a folder, it also times reading and fitting that folder, after imports.
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import mcwidgets as mc

WRITERS = {
    "long.csv": lambda frame, path: frame.to_csv(path, index=False),
    "decimal-comma.csv": lambda frame, path: frame.to_csv(path, index=False, sep=";", decimal=","),
    "fixed-width.txt": lambda frame, path: np.savetxt(path, frame, "%15.6e", header="T t J", comments=""),
    "long.xlsx": lambda frame, path: frame.to_excel(path, index=False),
}


def creep(rows):
    temperature = np.repeat([130, 145, 160, 175, 190], rows // 5)
    seconds = np.tile(np.linspace(0.1, 1000, rows // 5), 5)
    return pd.DataFrame({"T": temperature, "t": seconds, "J": np.sqrt(seconds * 10 ** (temperature / 15))})


def cpu_seconds(work):
    """The best of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(path):
    mc.read(path)  # so that imports are not counted
    tracemalloc.start()
    mc.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return cpu_seconds(lambda: mc.read(path)), peak / 1e6


def main():
    print(
        "| file | 20,000 rows | 200,000 rows | time ratio | memory ratio |\n| --- | --- | --- | --- | --- |"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, write in WRITERS.items():
            results = []
            for rows in (20_000, 200_000):
                write(creep(rows), path := Path(folder) / name)
                results.append(measure(path))
            cells = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes in results]
            ratios = [f"{large / small:.1f}" for small, large in zip(*results, strict=True)]
            print(f"| {name} | {' | '.join(cells + ratios)} |")
    for folder in sys.argv[1:]:
        reading = cpu_seconds(lambda folder=folder: mc.read(folder))
        both = cpu_seconds(lambda folder=folder: mc.superpose(mc.read(folder), progress=False))
        print(f"{Path(folder).name}: read in {reading:.2f} s, read and fitted in {both:.2f} s")


if __name__ == "__main__":
    main()
