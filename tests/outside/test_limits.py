"""Input past each stated limit is refused in little memory, and a run that dies leaves earlier results whole."""
import ctypes
import ctypes.util
import itertools
import os
import resource
import shutil
import signal
import struct
import subprocess

from harness import PROGRAM, ROOT, UNDER_WINE, Case, linux_only, main

LENS = ROOT / "samples/lens/job.yaml"
XXHASH = ctypes.CDLL(ctypes.util.find_library("xxhash"))
HEADER = "XC,YC,ZC,XINC,YINC,ZINC,DENSITY,CU\n"
JOB = """version: 1
model: {file: model.csv, block_size: [10, 10, 10]}
economics: {metals: [{field: CU, unit: "%", price: 8000, per: t}], mining_cost: 30}
stopes: {method: packing, size: {min: [10, 10, 10]}}
"""
SLICES = "stopes={method: slices, levels: {height: 20}, sections: {length: 20}, width: {min: 3, max: 9}}"


def dmx(field_count, pages, unpacked=None):
    """A .dmx in which every field is implicit, so that a page of 65,536 rows takes four bytes."""
    def text(letters):
        return struct.pack("<H", len(letters)) + letters.encode("utf-16-le")

    def place(offset, chunk, plain=None):
        return struct.pack("<QIII", offset, len(chunk), plain or len(chunk), xxh32(chunk))

    def properties(**given):
        return struct.pack("<H", len(given)) + b"".join(text(k) + struct.pack("<Hi", 3, v) for k, v in given.items())

    fields = struct.pack("<I", field_count) + b"".join(
        text(f"F{n}") + struct.pack("<BdBI", 1, 10, 0, 8) for n in range(field_count))
    page = bytes(4)
    directory = struct.pack("<I", pages + 1) + place(0, fields, unpacked) + properties(S=0, T=1) + b"".join(
        place(len(fields), page) + properties(A=65536 * n + 1, B=65536 * (n + 1), T=1) for n in range(pages))
    return fields + page + directory + b"DMX\1" + place(len(fields + page), directory) + b"\1"


def xxh32(data):
    return XXHASH.XXH32(data, ctypes.c_size_t(len(data)), 0) % 2**32


class Limits(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "job.yaml").write_text(JOB)
        self.write_ore(40, 40, 40)

    def write_ore(self, *size):
        row = [*(length / 2 for length in size), *size, 2.5, 2]
        (self.folder / "model.csv").write_text(HEADER + ",".join(map(str, row)) + "\n")

    def refuses(self, pattern, *changes, gigabytes=1):
        """Processor time is capped as well as memory; unlike the clock, it does not depend on the machine's load.
        Wine does not start under such a cap."""
        def confine():
            resource.setrlimit(resource.RLIMIT_AS, (gigabytes << 30,) * 2)
            resource.setrlimit(resource.RLIMIT_CPU, (20 * gigabytes,) * 2)
        done = self.stopewright("run", "job.yaml", "--threads", 2, *(w for c in changes for w in ("--set", c)),
                                status=2, preexec_fn=None if UNDER_WINE else confine)
        self.assertRegex(done.stderr, pattern)
        self.assertFalse((self.folder / "out").exists())

    def test_grid_cells(self):
        self.refuses("200,000,000 in all.*use larger cells", "model.block_size=[0.05, 0.05, 0.05]")

    def test_cells_along_an_axis(self):
        self.refuses("40000 x 4 x 4.*30,000 along an axis.*use larger cells", "model.block_size=[0.001, 10, 10]")

    def test_boxes_to_value(self):
        self.refuses("more than 20,000,000,000 boxes to value; narrow", "model.block_size=[0.5, 0.5, 0.5]",
                     "stopes.size.max=[40, 40, 40]")

    def test_boxes_that_pay(self):
        self.write_ore(260, 260, 260)
        self.refuses("more than 60,000,000 boxes pay.*narrow", "model.block_size=[1, 1, 1]",
                     "stopes.size.max=[11, 11, 11]")

    def test_boxes_that_pay_by_too_few_for_a_sample_to_tell(self):
        self.write_ore(257, 257, 255)
        self.refuses("more than 60,000,000 boxes pay.*narrow", "model.block_size=[1, 1, 1]",
                     "stopes.size.max=[11, 11, 10]", gigabytes=3)

    def test_levels(self):
        self.refuses("over a million; space them wider", SLICES, "stopes.levels.height=1e-5")

    def test_tubes(self):
        self.refuses("more than 200,000 tubes; space them wider", SLICES, "stopes.levels.height=0.002",
                     "stopes.sections.length=0.002")

    def test_cells_along_a_tube(self):
        self.refuses("more than 30,000 cells.*raise width.min", SLICES, "stopes.width={min: 0.001, max: 0.002}")

    def test_a_line(self):
        with (self.folder / "model.csv").open("a") as model:
            model.write("1,2,3,")
            model.truncate(2 << 30)  # sparse, and more than the program may hold
        self.refuses("line 3: the line is longer than 1,048,576 bytes; check")

    def test_fields(self):
        (self.folder / "model.csv").write_text(HEADER.strip() + ",F" * 4089 + "\n" + "1," * 4096 + "1\n")
        self.refuses("more than 4096 fields; export only")

    def test_what_a_dmx_unpacks_to(self):
        for content, pattern in ((dmx(4097, 1), "more than 4096 fields.*export"),
                                 (dmx(1, 1, unpacked=257 << 20), "claims to unpack to 269,484,032 bytes.*export"),
                                 (dmx(8, 4000), "more than 2,000,000,000 values; export fewer")):
            with self.subTest(pattern):
                (self.folder / "model.dmx").write_bytes(content)
                self.refuses(pattern, "model.file=model.dmx")

    def test_the_job_file(self):
        laughs = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(12))
        for name, more, pattern in (
                ("bytes", "# a comment\n" * 400_000, "at most 4,194,304 bytes; is this the model"),
                ("nesting", "a: " + "[" * 40 + "]" * 40, "nests deeper than 32.*simplify"),
                ("nesting past the parser's own limit", "a: " + "[" * 100_000, "nests deeper than 32.*simplify"),
                ("an alias of itself", "a: &a [*a]", "nests deeper than 32.*simplify"),
                ("aliases", laughs, "more than 200,000 values.*simplify"),
                ("aliases of long text", f"a: &a {'x' * 500_000}\nb: [{'*a, ' * 9000}]", "4,194,304 bytes.*simplify"),
                ("values", "a: [\n" + ("1," * 1000 + "\n") * 2000 + "]", "more than 200,000 values.*simplify")):
            with self.subTest(name):
                (self.folder / "job.yaml").write_text(JOB + more)
                self.refuses(pattern)

    @linux_only
    def test_a_job_within_the_limits_but_not_the_memory(self):
        self.refuses("too large for the memory there is; use a larger", "model.block_size=[0.08, 0.08, 0.08]")


class EarlierResults(Case):
    def setUp(self):
        super().setUp()
        self.solve(LENS)
        self.out = self.folder / "out"
        self.before = self.results()

    def results(self):
        return {file.name: file.read_bytes() for file in self.out.iterdir() if file.is_file()}

    @linux_only
    def test_a_kill_at_any_write_or_rename(self):
        """strace kills the run as it enters the nth such call, for ever larger n until one run finishes."""
        for calls, stride in (("write,writev", 5), ("?rename,?renameat,renameat2", 3)):
            for n in itertools.count(1, stride):
                done = subprocess.run(
                    ["strace", "-o", os.devnull, "-e", f"trace={calls}", "-e", f"inject={calls}:signal=KILL:when={n}",
                     PROGRAM, "run", LENS, "--threads", "1", "--set", "economics.mining_cost=20"],
                    cwd=self.folder, capture_output=True, text=True, check=False)
                now = self.results()
                if now.get("summary.json", self.before["summary.json"]) != self.before["summary.json"]:
                    break
                self.assertEqual(done.returncode, -signal.SIGKILL, done.stderr)
                self.assertNotIn("Files in", done.stdout)
                if "summary.json" not in now:
                    self.assertIn("rename", calls)
                    self.stopewright("run", LENS, "--set", "economics.metals.0.field=NONE", status=2)
                self.assertEqual(self.results(), self.before, f"killed at {calls} {n}")
            self.assertGreater(n, 15)
            self.assertEqual(now.keys(), self.before.keys())
            self.assertNotEqual(now["stopes.csv"], self.before["stopes.csv"])
            self.solve(LENS)
            self.before = self.results()

    @linux_only
    def test_a_folder_that_cannot_be_written(self):
        # Root may write anywhere, so it runs a copy of the program and the sample as nobody.
        shutil.copytree(LENS.parent, self.folder / "lens")
        program = shutil.copy(PROGRAM, self.folder)
        subprocess.run(["chmod", "-R", "a+rX", self.folder], check=True)
        self.out.chmod(0o555)
        self.addCleanup(self.out.chmod, 0o755)
        done = subprocess.run([program, "run", "lens/job.yaml"], cwd=self.folder, capture_output=True, text=True,
                              check=False, user=65534 if os.geteuid() == 0 else None)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("the output folder cannot be written (Permission denied); choose another", done.stderr)
        self.assertEqual(self.results(), self.before)


if __name__ == "__main__":
    main()
