"""Large deposits, ore bodies far apart, and the time limit."""
import csv
import itertools
import json
import shutil
import sys
from pathlib import Path

import methods
import rig
from rig import deposit, outcome, report, solve


def scale() -> None:
    """Ten times the deposit."""
    kernel = json.loads(rig.measure(rig.KERNELS, "packing", deposit("massive") / "free.yaml").output)
    report("inner loop", f"{1000 * kernel['steps'][0]:.2f} ms a step, {kernel['kernel_bytes'] / 1e9:.0f} GB/s, "
           f"{100 * kernel['kernel_bytes'] / kernel['memory_bytes']:.0f} % of a copy's "
           f"{kernel['memory_bytes'] / 1e9:.0f} GB/s")
    report("", "; ".join(f"{128 << n} bits {1000 * step:.2f} ms" for n, step in enumerate(kernel["steps"][::-1])))
    small, big = (solve(deposit("massive", scale=n) / "free.yaml", "solver={gap: 0.0025, time_limit: 600}")
                  for n in (1, 10))
    times, memory = big.solve / small.solve, big.megabytes / small.megabytes
    report("massive/free, scale 10", f"{outcome(big)}; {times:.1f}x the time, {memory:.1f}x the memory", "12x",
           max(times, memory) <= 12)
    small, big = (solve(deposit("vein", scale=n) / "slices.yaml", "solver.time_limit=900") for n in (1, 10))
    times, memory = big.solve / small.solve, big.megabytes / small.megabytes
    report("vein/slices, scale 10", f"{outcome(big)}; {times:.1f}x the time, {memory:.1f}x the memory", "12x",
           max(times, memory) <= 12)


def rows() -> None:
    """Ten million rows."""
    folder = rig.WORK / "rows"
    if not (folder / "levels.yaml").exists():
        rig.measure(sys.executable, "-B", rig.HERE / "deposits.py", "massive", folder, "--scale", 10, "--whole")
    run = solve(folder / "levels.yaml")
    report("10 million rows", f"{outcome(run)}, {run.seconds:.0f} s in all", "1 GB", run.megabytes < 1e9 / 2**20)


def copies(name: str, metres: int) -> Path:
    """The deposit at each corner of a square of this side, in a model that states no frame."""
    folder, corners = rig.WORK / f"{name}-{metres}-apart", list(itertools.product((0, metres), repeat=2))
    folder.mkdir(parents=True, exist_ok=True)
    if not any(folder.glob("*.yaml")):
        with (deposit(name) / "model.csv").open() as source, (folder / "model.csv").open("w") as target:
            rows = csv.DictReader(source)
            names = [n for n in rows.fieldnames or [] if n not in "IJK XMORIG YMORIG ZMORIG NX NY NZ".split()]
            writer = csv.DictWriter(target, names, extrasaction="ignore")
            writer.writeheader()
            for row, (east, north) in ((row, shift) for row in rows for shift in corners):
                writer.writerow({**row, "XC": float(row["XC"]) + east, "YC": float(row["YC"]) + north})
        for job in deposit(name).glob("*.yaml"):
            shutil.copy(job, folder)
    return folder


def apart() -> None:
    """Four ore bodies 9 km apart, beside the same four close together."""
    for method, name, job, near in (("packing", "massive", "levels", 1200), ("mvn", "massive", "free", 1200),
                                    ("boundary", "massive", "free", 1200), ("slices", "vein", "slices", 600),
                                    ("raises", "lenses", "one", 300)):
        changes = ["stopes.raises=4"] * (method == "raises")
        close, far = (solve(copies(name, metres) / f"{job}.yaml", f"stopes.method={method}", "output.formats=[csv]",
                            *changes, repeats=1 if method in ("slices", "raises") else 3) for metres in (near, 9000))
        times, memory = far.solve / close.solve, far.megabytes / close.megabytes
        report(f"{method}, 9 km apart", f"{outcome(far)}; {times:.2f}x the time and {memory:.2f}x the memory of "
               f"{near} m apart", "1.5x", max(times, memory) <= 1.5)


def limits() -> None:
    """The time limit, for every method, on deposits that need longer."""
    big, limited = deposit("massive", scale=10) / "free.yaml", ("solver.gap=0", "output.formats=[csv]")
    cases = [(method, big, [f"stopes.method={method}"]) for method in
             "packing sens-topal sandanayake envelope nikbin mvn floating boundary".split()]
    vein = deposit("vein", scale=4) / "slices.yaml"
    cases += [("packing, base: auto", big, ["stopes.levels={height: 30, base: auto}"]),
              ("slices", vein, []), ("slices, max_step", vein, ["stopes.max_step=1"]),
              ("raises", deposit("lenses", scale=4) / "three.yaml", ["stopes.raises=8"]),
              ("sequence", methods.panel(2000, 40), ["sequence.rules={backfill: true}"])]
    for name, job, changes in cases:
        command = "sequence" if name == "sequence" else "run"
        seconds = {limit: solve(job, f"solver.time_limit={limit}", *limited, *changes, command=command).solve
                   for limit in (1, 2, 5, 10)}
        report(name, ", ".join(f"{used:.2f} s of {limit}" for limit, used in seconds.items()), "within 10 %",
               all(used <= 1.1 * limit for limit, used in seconds.items()))
