"""BenchExec's tool-info module for tearless. docs/bench.md shows how to use it."""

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
    """Algebraic termination analysis of C programs and while-programs."""

    def name(self):
        return "tearless"

    def executable(self, tool_locator):
        return tool_locator.find_executable("tearless")

    def version(self, executable):
        return self._version_from_tool(executable, line_prefix="tearless")

    def cmdline(self, executable, options, task, rlimits):
        """Leaves the limits to BenchExec, which enforces them on the solver too."""
        require_termination(task.property_file)
        return [
            executable,
            "analyze",
            "--format=termcomp",
            *options,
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


def require_termination(property_file):
    """Refuses any other property, for which YES would be scored as a proof."""
    if property_file:
        with open(property_file, encoding="utf-8") as file:
            if "F end" not in file.read():
                raise UnsupportedFeatureException(
                    f"tearless checks only termination, not {property_file}"
                )


def data_model_flags(options, task):
    """The task's data model, unless the benchmark definition sets one."""
    model = task.options.get("data_model") if isinstance(task.options, dict) else None
    if not model or any(option.startswith("--data-model") for option in options):
        return []
    if model not in DATA_MODELS:
        raise UnsupportedFeatureException(f"unknown data model {model}")
    return [f"--data-model={DATA_MODELS[model]}"]
