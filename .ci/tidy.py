"""Run clang-tidy on the given sources, several to a translation unit.

Most of its time goes on the standard headers, so sources that have the same flags and whose names do not clash are
joined. A batch that fails for any reason is halved, down to single files, and only those can fail the run.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MOST_FILES = 24
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--extra-arg=-Wno-unknown-warning-option"]
# At the start of a line: a type, an alias, or whatever is named before a bracket or an equals sign.
DECLARED = re.compile(r"^(?:(?:struct|class|enum(?: class)?|using) (\w+)|[\w\[][^(={\n]*?[ &*](\w+) ?[(={])", re.M)


@cache
def names_in(file: Path) -> frozenset[str]:
    found = {kind or other for kind, other in DECLARED.findall(file.read_text())}
    return frozenset(found - {"namespace", "stopewright"})


@cache
def headers_of(file: Path) -> frozenset[Path]:
    named = [folder / name for name in re.findall(r'^#include "(.+)"', file.read_text(), re.M)
             for folder in (ROOT, ROOT / "core/include", ROOT / "tests")]
    direct = {header for header in named if header.exists()}
    return frozenset(direct.union(*map(headers_of, direct)))


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    own: set[str] = field(default_factory=set)  # names that only the sources declare
    seen: set[str] = field(default_factory=set)  # those, and their headers' names

    def takes(self, file: Path, flags: list[str]) -> bool:
        shared = set().union(*map(names_in, headers_of(file)))
        own = names_in(file) - shared
        if flags != self.flags or len(self.files) == MOST_FILES or own & self.seen or shared & self.own:
            return False
        self.files.append(file)
        self.own |= own
        self.seen |= own | shared
        return True


def flags_in(command: str) -> list[str]:
    """Without the compiler, the last words ("-o OBJECT -c SOURCE"), and GCC's precompiled header."""
    return shlex.split(re.sub(r' -Winvalid-pch -include ("[^"]+"|\S+)', "", command))[1:-4]


def sources_in(unit: Path) -> list[Path]:
    """The file itself, or those that CMake has joined in it."""
    joined = re.findall(r'^#include "(.+)"', unit.read_text(), re.M) if unit.name.startswith("unity_") else []
    return [Path(name).resolve() for name in joined or [unit]]


def batches_of(files: list[Path]) -> list[Batch]:
    commands = json.loads((ROOT / "build/compile_commands.json").read_text())
    flags = {file: flags_in(entry["command"]) for entry in commands for file in sources_in(Path(entry["file"]))}
    batches: list[Batch] = []
    for file in files:
        if file not in flags:
            batches.append(Batch(flags[ROOT / "tests/bench/kernels.cpp"], [file]))  # the fuzzers are built elsewhere
        elif not any(batch.takes(file, flags[file]) for batch in batches):
            batches.append(Batch(flags[file]))
            batches[-1].takes(file, flags[file])
    return sorted(batches, key=lambda batch: -len(batch.files))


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
        found = "".join(pool.map(lambda batch: findings(batch.files, batch.flags), batches))
    sys.exit(found or 0)


if __name__ == "__main__":
    main()
