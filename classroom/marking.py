"""Run one student's notebook with nbgrader, and read off the points."""

import copy
import logging
import sys
import tempfile
from dataclasses import dataclass, field
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, v4
from nbgrader import utils
from nbgrader.preprocessors import Execute
from traitlets.config import Config

from classroom.assignment import Assignment
from classroom.status import Flag, Status
from classroom.work import Work

MAX_RUNS = 4
MEMORY_GB = 2
OUTPUT_MB = 5

_PRELUDE = f"""
import os, sys
for _name in "OMP", "OPENBLAS", "MKL":
    os.environ[_name + "_NUM_THREADS"] = "1"
os.environ.update(OWLMODELS_FRAMES="0", OWLMODELS_PROGRESS="0")
exit = quit = sys.exit
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, ({MEMORY_GB} << 30, {MEMORY_GB} << 30))
"""
_QUIET = logging.Logger("classroom", logging.CRITICAL)


@dataclass
class Marks:
    """Points by question, with None where a person must decide."""

    points: dict[str, float | None]
    reasons: dict[str, str] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    notebook: NotebookNode | None = None


class _Runner(Execute):
    """nbgrader's executor, made to keep its place and to bound what a cell may print."""

    position = 0
    printed = 0

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        self.position, self.printed = index - 1, 0  # the prelude is not counted
        result = super().preprocess_cell(cell, resources, index)
        if (error := _error(cell)) and error.ename == "MemoryError":
            raise MemoryError
        return result

    def output(self, outs: Any, msg: Any, display_id: Any, cell_index: int) -> Any:
        self.printed += len(str(msg["content"]))
        if self.printed > OUTPUT_MB * 1e6 and msg["msg_type"] != "error":
            return None
        return super().output(outs, msg, display_id, cell_index)


def mark(work: Work, assignment: Assignment, timeout: int) -> Marks:
    """Mark an attempt, allowing each cell ``timeout`` seconds.

    A cell that overruns or kills Python is left out and the notebook is run afresh, so
    that it costs only the questions that depend on it.
    """
    marks = Marks({question.name: None for question in assignment.questions})
    if work.notebook is None:
        return marks
    left_out: dict[int, str] = {}
    for _ in range(MAX_RUNS):
        marks.notebook = notebook = copy.deepcopy(work.notebook)
        position, failure = _run(notebook, timeout, left_out)
        if failure is None:
            break
        status, what = failure
        left_out[position] = what
        marks.flags.append((status, f"Cell {notebook.cells[position].id} {what}."))
    else:
        note = f"Marking stopped after {MAX_RUNS} such cells; later tests were not run."
        marks.flags.append((marks.flags[-1][0], note))

    for index, what in left_out.items():
        notebook.cells[index].outputs = [
            v4.new_output("error", ename="Stopped", evalue=f"This cell {what}.")
        ]
    reached = {cell.id: cell for cell in notebook.cells[: position + 1]}
    for question in assignment.questions:
        if question.written:
            if work.written[question.cell] == "":
                marks.points[question.name] = 0
                marks.reasons[question.name] = "Not answered."
        elif cell := reached.get(question.cell):
            marks.points[question.name] = _points(cell)
            if error := _error(cell):
                kind = (
                    "" if error.ename in ("AssertionError", "Stopped") else error.ename
                )
                reason = ": ".join(filter(None, (kind, error.evalue)))
                marks.reasons[question.name] = reason[:1000] or "A test failed."
    if errors := [
        f"{cell.id} ({error.ename})"
        for index, cell in enumerate(notebook.cells)
        if index not in left_out
        and not utils.is_grade(cell)
        and (error := _error(cell))
    ]:
        marks.flags.append((Status.CODE_ERROR, f"Errors in {', '.join(errors)}."))
    return marks


def _run(
    notebook: NotebookNode, timeout: int, left_out: dict[int, str]
) -> tuple[int, Flag | None]:
    """Execute in place, in an empty folder. Return the last cell reached, and any failure."""
    cells = [
        v4.new_raw_cell() if index in left_out else cell
        for index, cell in enumerate(notebook.cells)
    ]
    running = NotebookNode(notebook, cells=[v4.new_code_cell(_PRELUDE), *cells])
    failure: Flag | None = None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        config = Config()
        if sys.platform != "win32":  # kernels that start together can race for a port
            config.KernelManager = Config(transport="ipc", ip=f"{folder}/.kernel")
        runner = _Runner(
            config=config,
            log=_QUIET,
            timeout=timeout,
            interrupt_on_timeout=False,
            raise_on_iopub_timeout=False,
            shutdown_kernel="immediate",
            store_widget_state=False,
            record_timing=False,
        )
        try:
            runner.preprocess(running, {"metadata": {"path": folder}})
        except CellTimeoutError:
            failure = Status.TIMEOUT, f"ran for over {timeout} s and was left out"
        except DeadKernelError:
            failure = Status.CRASHED, "made Python stop and was left out"
        except MemoryError:
            failure = Status.CRASHED, "ran out of memory and was left out"
    return runner.position, failure


def _error(cell: NotebookNode) -> NotebookNode | None:
    errors = (out for out in cell.get("outputs", []) if out.output_type == "error")
    return next(errors, None)


def _points(cell: NotebookNode) -> float:
    # nbgrader fails a cell that writes to stderr, which a harmless warning does.
    outputs = [out for out in cell.outputs if out.output_type != "stream"]
    outputs.sort(key=lambda out: out.output_type != "error")
    return utils.determine_grade(NotebookNode(cell, outputs=outputs))[0]
