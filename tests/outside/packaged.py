"""What each package must do once it is unpacked."""
import pandas

from harness import SHARED


def run_main_job(case, program, samples):
    """From a folder that is neither the program's nor the job's: the tutorial mine if it is there, and the sample."""
    jobs = [(samples / "panel/mine.yaml", "plan", "plan.gap=0.2", 1e6)]
    if SHARED.is_dir():
        jobs.append((SHARED / "cases/real/mine.yaml", "run", "solver.gap=1", 440e6))
    for job, command, change, least in jobs:
        case.call(*program, command, job, "-o", command, "--set", change, "--set", "output.reserves.by=[]")
        summary = case.summary(command)
        case.assertGreater(summary["value"], least)
        case.assertEqual(len(pandas.read_csv(case.folder / command / "stopes.csv")), summary["stopes"])
        for name in ("stopes.dtm", "stopestr.dm", "stopes.dxf", "reserves.xlsx", "report.html"):
            case.assertTrue((case.folder / command / name).exists(), name)
