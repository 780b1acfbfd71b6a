"""The library as installed: found by CMake, compiled against, and no larger than it is meant to be."""
import harness
from harness import BUILD, linux_only


@linux_only
class Library(harness.Case):
    def test_the_example_builds_against_the_installed_package_and_finds_the_best_layout(self):
        self.call("cmake", "--install", BUILD, "--prefix", "staged")
        (self.folder / "staged").rename(self.folder / "moved")
        headers = sorted((self.folder / "moved/include").rglob("*.h"))
        self.assertEqual([header.stem for header in headers],
                         ["access", "design", "error", "finance", "geometry", "methods", "model", "problem", "rules",
                          "schedule", "solve", "stopewright"])
        for header in headers:
            self.assertNotRegex(header.read_text(), r'#include ("(?!stopewright/)|<\S*[./])', header.name)
        self.call("cmake", "-S", "moved/share/stopewright/samples/library", "-B", "example",
                  f"-DCMAKE_PREFIX_PATH={self.folder / 'moved'}")
        self.call("cmake", "--build", "example")
        lines = self.call(self.folder / "example/lens").splitlines()
        # On each of two levels, 80 of the lens's 100 m of strike fit between two pillars, and earn 100 a tonne.
        self.assertEqual(lines[-1], f"Value {80 * 20 * 60 * 2.8 * 100:.2f}. "
                                    "Proved the best possible among boxes on this grid.")
        self.assertEqual(len(lines), 7)
        self.assertNotIn("CLP", (self.folder / "example/CMakeCache.txt").read_text().upper())

        self.call("cmake", "-S", "moved/share/stopewright/samples/library_plan", "-B", "planner",
                  f"-DCMAKE_PREFIX_PATH={self.folder / 'moved'}")
        self.call("cmake", "--build", "planner")
        # Only one turn fits in the quarter, and the two outer stopes are together worth more than the middle one.
        self.assertEqual(self.call(self.folder / "planner/row").splitlines(),
                         ["STOPE_1 from day 0 to 50", "STOPE_3 from day 0 to 50", "NPV 800000, and at most 800000"])


if __name__ == "__main__":
    harness.main()
