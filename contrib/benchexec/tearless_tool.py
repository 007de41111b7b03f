"""BenchExec's tool-info module for tearless. docs/bench.md shows how to use it."""

import os
import re

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# The line that `--format termcomp` starts with, and the exit status that goes with it.
VERDICTS = {
    ("YES", 0): result.RESULT_TRUE_PROP,
    ("NO", 1): result.RESULT_FALSE_TERMINATION,
    ("MAYBE", 1): result.RESULT_UNKNOWN,
}

DATA_MODELS = {"ILP32": "ilp32", "LP64": "lp64"}


class Tool(BaseTool2):
    """Algebraic termination analysis of C programs, while-programs and transition systems."""

    def name(self):
        return "tearless"

    def executable(self, tool_locator):
        return tool_locator.find_executable("tearless")

    def version(self, executable):
        return self._version_from_tool(executable, line_prefix="tearless")

    def cmdline(self, executable, options, task, rlimits):
        """Leaves the limits to BenchExec, which enforces them on the solver too."""
        return [
            executable,
            "analyze",
            "--format=termcomp",
            *options,
            *property_flags(options, task.property_file),
            *data_model_flags(options, task),
            "--",
            task.single_input_file,
        ]

    def determine_result(self, run):
        """Looks at every line, since BenchExec mixes standard error into the output."""
        for line in run.output:
            verdict = VERDICTS.get((line.strip(), run.exit_code.value))
            if verdict:
                return verdict
        if run.exit_code.value == 3 and run.output.any_line_contains("time limit"):
            return result.RESULT_TIMEOUT
        return result.RESULT_ERROR


def property_flags(options, property_file):
    """Passes on the property, which names the entry, and refuses any but termination.

    A file that does not exist is left for tearless to report.
    """
    if not property_file or any(option.startswith("--property") for option in options):
        return []
    if os.path.isfile(property_file):
        with open(property_file, encoding="utf-8") as file:
            if not re.search(r"F\s+end", file.read()):
                raise UnsupportedFeatureException(
                    f"tearless checks only termination, not {property_file}"
                )
    return [f"--property={property_file}"]


def data_model_flags(options, task):
    """The task's data model, unless the benchmark definition sets one."""
    model = task.options.get("data_model") if isinstance(task.options, dict) else None
    if not model or any(option.startswith("--data-model") for option in options):
        return []
    if model not in DATA_MODELS:
        raise UnsupportedFeatureException(f"unknown data model {model}")
    return [f"--data-model={DATA_MODELS[model]}"]
