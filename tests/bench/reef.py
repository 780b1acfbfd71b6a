"""Write a mine of real size, two gold lodes 2 km long and 600 m deep, with a job for its stopes.

    reef.py DIR [--seed N] [--length METRES]

The model has 2 million rows, and holds only the ground near the lodes. The job has 2,400 tubes.
"""
import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import yaml


def model(rng: np.random.Generator, length: int) -> pandas.DataFrame:
    x, z = (a.ravel() for a in np.meshgrid(np.arange(2.5, length, 5), np.arange(2.5, 600, 5), indexing="ij"))
    rows = []
    for lode, (offset, mean) in enumerate(((60, 6), (88, 4))):
        middle = offset + 0.3 * z + 12 * np.sin(x / 170) + 4 * np.sin(z / 60 + x / 300)
        thickness = 4 + 2 * np.sin(x / 90 + lode) * np.cos(z / 70)
        grade = mean * np.exp(0.8 * np.sin(x / 110 + 2 * lode + z / 200) * np.cos(z / 90 + lode))
        for step in range(-10, 11):
            y = np.floor(middle) + step + 0.5
            gold = np.where(abs(y - middle) < thickness / 2, grade * rng.lognormal(0, 0.4, x.size), 0.05)
            rows.append(np.column_stack([x, y, z, gold.round(2)]))
    return pandas.DataFrame(np.vstack(rows), columns=["X", "Y", "Z", "AU"])


def job() -> dict[str, Any]:
    gold = {"field": "AU", "unit": "g/t", "price": 2000, "per": "oz", "recovery": 0.92}
    return {
        "version": 1,
        "model": {"file": "model.csv", "block_size": [5, 1, 5], "row_size": [5, 1, 5], "density": 2.8,
                  "waste_density": 2.7},
        "economics": {"metals": [gold], "mining_cost": 110, "processing_cost": 35},
        "stopes": {"method": "slices", "strike_axis": "x", "levels": {"height": 25, "base": 0},
                   "sections": {"length": 20, "base": 0}, "width": {"min": 3, "max": 12}, "pillar": [0, 7, 0],
                   "dilution": {"hangingwall": 0.4, "footwall": 0.2}, "max_step": 0.5, "max_twist": 15}}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dir", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--length", type=int, default=2000)
    args = parser.parse_args()
    args.dir.mkdir(parents=True, exist_ok=True)
    model(np.random.default_rng(args.seed), args.length).to_csv(args.dir / "model.csv", index=False)
    (args.dir / "job.yaml").write_text(yaml.safe_dump(job(), default_flow_style=None, sort_keys=False))
