"""Writes a small corpus for each fuzzer, mostly with the program itself: seeds.py PROGRAM FOLDER"""
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
ROWS = [(x, y, z, 10, 10, 10, 2.5, 1.5) for x in (5, 15, 25, 35) for y in (5, 15) for z in (5, 15)]
NAMES = "XC YC ZC XINC YINC ZINC DENSITY CU".split()
JOB = """version: 1
model: {file: model.csv, block_size: [10, 10, 10]}
economics: {metals: [{field: CU, unit: "%", price: 8000, per: t}], mining_cost: 30}
stopes: {method: packing, size: {min: [20, 20, 20]}}
"""


def dmx():
    """The program writes no .dmx. This one is stored plain, without checksums, which a fuzzing build ignores."""
    def text(letters):
        return struct.pack("<H", len(letters)) + letters.encode("utf-16-le")

    def entry(offset, chunk, **properties):
        return struct.pack("<QIIIH", offset, len(chunk), len(chunk), 0, len(properties)) + b"".join(
            text(key) + struct.pack("<Hi", 3, value) for key, value in properties.items())

    count = struct.pack("<I", len(NAMES))
    fields = count + b"".join(text(name) + struct.pack("<BdBI", 1, 10, 0, 8) for name in NAMES)
    page = count + b"".join(struct.pack(f"<BI{len(ROWS)}d", 1, len(ROWS), *column) for column in zip(*ROWS))
    directory = struct.pack("<I", 2) + entry(0, fields, S=0, T=1) + entry(len(fields), page, A=1, B=len(ROWS), T=1)
    trailer = b"DMX\1" + struct.pack("<QIIIB", len(fields + page), len(directory), len(directory), 0, 1)
    return fields + page + directory + trailer


def main(program, corpus):
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "model.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in [NAMES, *ROWS]))
        (work / "job.yaml").write_text(JOB)
        for command in ("run job.yaml -o .", "convert model.csv model.dm", "convert model.dm framed.csv"):
            subprocess.run([program, *command.split()], cwd=work, check=True)
        (work / "grid.csv").write_text("GSLIB\n1 2 2 1 5 5 5 10 10 10\nCU\n1\n2\n3\n-999\n")
        (work / "model.dmx").write_bytes(dmx())
        (work / "stopes.dtm").write_bytes(b"\f".join((work / n).read_bytes() for n in ("stopes.str", "stopes.dtm")))
        for job in SAMPLES.glob("*/job.yaml"):
            shutil.copy(job, work / f"{job.parent.name}.yaml")
        for path in work.iterdir():
            if path.suffix[1:] in "csv dm dmx str dtm dxf obj yaml".split():
                (corpus / path.suffix[1:]).mkdir(parents=True, exist_ok=True)
                shutil.copy(path, corpus / path.suffix[1:])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
