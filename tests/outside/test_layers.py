"""Within core/, imports run one way."""
import re

import harness
from harness import ROOT

# Each folder, and the others whose headers it may include.
MAY_INCLUDE = {
    "foundation": "",
    "problem": "foundation",
    "check": "foundation problem",
    "design": "foundation problem",
    "methods": "foundation problem",
    "published": "foundation methods",
    "accounts": "foundation problem design",
    "study": "foundation problem design accounts",
    "solve": "foundation problem check design methods published study",
    "revise": "foundation problem check design methods published study solve",
    "schedule": "foundation problem design accounts study solve",
    "include": "",
}


class Layers(harness.Case):
    def test_no_folder_includes_one_above_it(self):
        files = [path for path in (ROOT / "core").rglob("*") if path.suffix in (".h", ".cpp")]
        self.assertGreater(len(files), 100)
        for path in files:
            own = path.relative_to(ROOT / "core").parts[0]
            included = set(re.findall(r'#include "core/(\w+)/', path.read_text()))
            self.assertLessEqual(included, {own, *MAY_INCLUDE[own].split()}, path)

    def test_sloping_walls_have_no_assertion_that_the_assertions_preset_would_pass_over(self):
        files = [path for path in (ROOT / "core/methods/slices").rglob("*") if path.suffix in (".h", ".cpp")]
        self.assertGreater(len(files), 20)
        self.assertEqual([path for path in files if re.search(r"\bassert\(", path.read_text())], [],
                         "let the test preset `assertions` in CMakePresets.json run the tests of sloping walls again")


if __name__ == "__main__":
    harness.main()
