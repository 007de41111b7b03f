"""Runs the real BenchExec on the benchmark definition. scripts/test-benchexec starts this."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from benchexec.tools.template import BaseTool2, UnsupportedFeatureException
from benchexec.util import ProcessExitCode

from contrib.benchexec.tearless_tool import Tool

HERE = Path(__file__).resolve().parent

# For each set: the body of `main`, the expected verdict, and the data model.
TASKS = {
    "termination": ("int n = 9; while (n > 0) n--;", "true", "LP64"),
    "bitprecise": ("while (sizeof(long) == 8);", "true", "ILP32"),
    "recursive": ("while (1);", "false", "LP64"),
    "polybench": ("this is not C", "true", "LP64"),
}


def write_tasks(folder):
    """Lays out one task for each set that the benchmark definition names."""
    (folder / "properties").mkdir()
    (folder / "properties/termination.prp").write_text("CHECK( init(main()), LTL(F end) )\n")
    for name, (body, verdict, model) in TASKS.items():
        (folder / f"{name}.set").write_text(f"{name}.yml\n")
        (folder / f"{name}.c").write_text(f"int main(void) {{ {body} }}\n")
        (folder / f"{name}.yml").write_text(
            f"format_version: '2.0'\ninput_files: {name}.c\n"
            f"properties:\n- property_file: properties/termination.prp\n"
            f"  expected_verdict: {verdict}\n"
            f"options:\n  language: C\n  data_model: {model}\n"
        )


def run_benchexec(folder):
    """Gives the root of each run definition's results. Limits and containers need privileges."""
    definition = ElementTree.parse(HERE / "tearless.xml")
    for limit in ["timelimit", "memlimit", "cpuCores"]:
        del definition.getroot().attrib[limit]
    definition.write(folder / "tearless.xml")
    benchexec = shutil.which("benchexec", path=os.path.dirname(sys.executable))
    subprocess.run(
        [benchexec, "tearless.xml", "--no-container", "--no-compress-results"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(HERE.parent.parent)},
        check=True,
    )
    results = folder / "results"
    return {
        name: ElementTree.parse(next(results.glob(f"*.results.{name}.xml"))).getroot()
        for name in ["default", "paper"]
    }


def statuses(results):
    """The status of each task."""
    return {
        Path(run.get("name")).stem: run.find("column[@title='status']").get("value")
        for run in results.iter("run")
    }


class ToolTest(unittest.TestCase):
    def test_benchexec_reads_each_verdict(self):
        with tempfile.TemporaryDirectory() as folder:
            write_tasks(Path(folder))
            results = run_benchexec(Path(folder))
        self.assertRegex(results["default"].get("version"), r"^\d+\.\d+\.\d+$")
        common = {"termination": "true", "bitprecise": "true", "polybench": "ERROR (2)"}
        self.assertEqual(statuses(results["paper"]), {**common, "recursive": "unknown"})
        self.assertEqual(
            statuses(results["default"]), {**common, "recursive": "false(termination)"}
        )

    def test_a_verdict_needs_its_exit_status(self):
        for lines, status, wanted in [
            (["a warning\n", "YES\n"], 0, "true"),
            (["YES\n"], 3, "ERROR"),
            (["MAYBE\n", "the time limit of 1s has passed\n"], 3, "TIMEOUT"),
        ]:
            output = BaseTool2.RunOutput(lines)
            run = BaseTool2.Run([], ProcessExitCode.create(value=status), output, None)
            self.assertEqual(Tool().determine_result(run), wanted)

    def test_the_property_names_the_entry(self):
        with tempfile.TemporaryDirectory() as folder:
            program, property_file = Path(folder, "a.c"), Path(folder, "a.prp")
            program.write_text("void spin(void) { while (1); } int main(void) {}")
            property_file.write_text("CHECK( init(spin()), LTL(F end) )\n")
            task = BaseTool2.Task.with_files([str(program)], property_file=str(property_file))
            command = Tool().cmdline("tearless", [], task, BaseTool2.ResourceLimits())
            ran = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(ran.stdout.splitlines()[0], "NO")

    def test_benchexec_finds_no_fault_in_the_module(self):
        ran = subprocess.run(
            [sys.executable, "-m", "benchexec.test_tool_info", "--no-container", Tool.__module__],
            cwd=HERE.parent.parent,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=True,
        )
        self.assertIn("--property=PROPERTY.PRP", ran.stdout)
        self.assertNotIn("Traceback", ran.stdout)

    def test_another_property_is_refused(self):
        with tempfile.NamedTemporaryFile("w") as file:
            print("CHECK( init(main()), LTL(G ! overflow) )", file=file, flush=True)
            task = BaseTool2.Task.with_files(["a.c"], property_file=file.name)
            with self.assertRaises(UnsupportedFeatureException):
                Tool().cmdline("tearless", [], task, BaseTool2.ResourceLimits())
