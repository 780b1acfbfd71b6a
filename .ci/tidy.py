"""Run clang-tidy on the given sources, several to a translation unit.

Most of its time goes on the standard headers, so sources are joined as the build joins them. A batch that fails for any
reason is halved, down to single files, and only those can fail the run.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--extra-arg=-Wno-unknown-warning-option"]


def flags_in(command: str) -> list[str]:
    """Without the compiler, the last words ("-o OBJECT -c SOURCE"), and GCC's precompiled header."""
    return shlex.split(re.sub(r' -Winvalid-pch -include ("[^"]+"|\S+)', "", command))[1:-4]


def sources_in(unit: Path) -> list[Path]:
    """The file itself, or those that CMake has joined in it."""
    joined = re.findall(r'^#include "(.+)"', unit.read_text(), re.M) if unit.name.startswith("unity_") else []
    return [Path(name).resolve() for name in joined or [unit]]


def batches_of(files: list[Path]) -> list[tuple[list[Path], list[str]]]:
    """Each with its flags, the longest first."""
    commands = json.loads((ROOT / "build/compile_commands.json").read_text())
    batches = [([file for file in sources_in(Path(entry["file"])) if file in files], flags_in(entry["command"]))
               for entry in commands]
    known = {file: flags for sources, flags in batches for file in sources}
    # The fuzzers are built elsewhere.
    batches += [([file], known[ROOT / "tests/bench/kernels.cpp"]) for file in files if file not in known]
    return sorted((batch for batch in batches if batch[0]), key=lambda batch: -len(batch[0]))


def findings(files: list[Path], flags: list[str]) -> str:
    if len(files) == 1:
        done = subprocess.run([*TIDY, files[0], "--", *flags], capture_output=True, text=True)
        return f"{done.stdout}{done.stderr}{files[0]} failed\n" if done.returncode else ""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.write("".join(file.read_text() for file in files))
        joined.flush()
        # One file's names may shadow another's. The compiler reports true shadows.
        if subprocess.run([*TIDY, joined.name, "--", *flags, "-Wno-shadow"], capture_output=True).returncode == 0:
            return ""
    half = len(files) // 2
    return findings(files[:half], flags) + findings(files[half:], flags)


def main() -> None:
    batches = batches_of(sorted(Path(name).resolve() for name in sys.argv[1:]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = "".join(pool.map(lambda batch: findings(*batch), batches))
    sys.exit(found or 0)


if __name__ == "__main__":
    main()
