"""An assignment's nbgrader source, and the student notebook made from it."""

import copy
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "classroom" / "source"
HANDOUTS = ROOT / "book" / "assignments"

# nbgrader matches its markers exactly, so a misspelt one would hand out a solution.
_MARKER = re.compile(r"(begin|end)[\s_-]*(solution|hidden|mark[\s_-]*scheme)", re.I)


@dataclass(frozen=True)
class Question:
    """One column of the gradebook: a test cell, or an answer marked by hand."""

    name: str
    cell: str
    points: float
    written: bool


@dataclass(frozen=True)
class Assignment:
    """The source with its solutions, and the handout without. Their cells correspond."""

    name: str
    source: NotebookNode
    handout: NotebookNode
    questions: tuple[Question, ...]


def names(sources: Path = SOURCES) -> list[str]:
    """The assignments that have a source, ``<sources>/<name>/<name>.ipynb``."""
    found = sources.glob("*/*.ipynb")
    return sorted(path.stem for path in found if path.stem == path.parent.name)


def load(name: str, sources: Path = SOURCES) -> Assignment:
    """Read an assignment, refusing a source that cannot be handed out safely."""
    if name not in (known := names(sources)):
        raise ValueError(
            f"there is no assignment {name!r}; choose one of {', '.join(known)}"
        )
    path = sources / name / f"{name}.ipynb"
    try:
        source = nbformat.read(path, as_version=4)
        _name_cells(source, name)
        handout = _strip(source)
    except (RuntimeError, ValueError, nbformat.ValidationError) as error:
        raise ValueError(f"{path}: {error}") from error
    questions = tuple(
        Question(
            name=cell.id.removeprefix(f"{name}-"),
            cell=cell.id,
            points=cell.metadata.nbgrader.points,
            written=utils.is_solution(cell),
        )
        for cell in source.cells
        if utils.is_grade(cell)
    )
    return Assignment(name, source, handout, questions)


def release(sources: Path = SOURCES, handouts: Path = HANDOUTS) -> list[Path]:
    """Write every student notebook, or none if a source is faulty."""
    assignments = [load(name, sources) for name in names(sources)]
    handouts.mkdir(parents=True, exist_ok=True)
    paths = [handouts / f"{assignment.name}.ipynb" for assignment in assignments]
    for assignment, path in zip(assignments, paths, strict=True):
        nbformat.write(assignment.handout, path)
    return paths


def _name_cells(source: NotebookNode, name: str) -> None:
    """Give each nbgrader cell its grade ID as its cell ID, so that either finds it."""
    for number, cell in enumerate(source.cells):
        grade_id = cell.metadata.get("nbgrader", {}).get("grade_id")
        if grade_id and not grade_id.startswith(f"{name}-"):
            raise ValueError(
                f"the grade ID {grade_id!r} must start with '{name}-', "
                "which is how a submission is recognised"
            )
        if utils.is_task(cell):
            raise ValueError(
                f"{grade_id} is a task cell; make it a manually graded answer"
            )
        if "HIDDEN TESTS" in cell.source and not utils.is_locked(cell):
            raise ValueError(
                f"cell {number} has hidden tests, so it must be a test or read-only cell"
            )
        cell.id = grade_id or f"{name}-cell-{number}"
    source.nbformat_minor = max(source.nbformat_minor, 5)


def _strip(source: NotebookNode) -> NotebookNode:
    handout = copy.deepcopy(source)
    handout.metadata = nbformat.from_dict(
        {
            "kernelspec": {
                "name": "python3",
                "display_name": "Python 3",
                "language": "python",
            },
            "language_info": {"name": "python"},
            "mystnb": {"execution_mode": "off"},
        }
    )
    for cell in handout.cells:
        kept = {key: value for key, value in cell.metadata.items() if key == "nbgrader"}
        if "library-guard" in cell.metadata.get("tags", []):
            kept["tags"] = cell.metadata.tags
        cell.metadata = nbformat.from_dict(kept)
        if utils.is_solution(cell):
            cell.pop("attachments", None)
    for step in (
        preprocessors.CheckCellMetadata(),
        preprocessors.LockCells(),
        preprocessors.ClearSolutions(
            code_stub={"python": "# Your code here"}, text_stub="*Your answer here.*"
        ),
        preprocessors.ClearOutput(),
        preprocessors.ClearHiddenTests(enforce_metadata=False),
        preprocessors.ClearMarkScheme(enforce_metadata=False),
        preprocessors.ComputeChecksums(),
    ):
        handout, _ = step.preprocess(handout, {})
    for cell in handout.cells:
        if marker := _MARKER.search(cell.source):
            raise ValueError(
                f"cell {cell.id} still holds {marker[0]!r} after stripping; write the "
                "markers in capitals, as BEGIN SOLUTION or BEGIN HIDDEN TESTS"
            )
    return handout
