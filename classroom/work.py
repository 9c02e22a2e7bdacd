"""Set a student's cells into a fresh copy of the source.

Only the student's own text is taken from a submitted notebook. Tests, points, outputs
and metadata all come from the source, so editing or deleting them gains nothing.
"""

import copy
import hashlib
import json
import re
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode, from_dict, v4
from nbgrader import utils

from classroom.assignment import Assignment
from classroom.files import File
from classroom.status import Flag, Status
from owlmodels.course.variants import normal_id

_TYPED_ID = re.compile(
    r"""^STUDENT_ID\s*=\s*\(?\s*(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.M
)


@dataclass
class Work:
    """A file read as an attempt. ``notebook`` is None if it is not one."""

    file: File
    notebook: NotebookNode | None = None
    student_id: str = ""
    written: dict[str, str | None] = field(default_factory=dict)
    """The answer in each written cell: empty if untouched, None if the cell is gone."""
    fingerprint: str = ""
    flags: list[Flag] = field(default_factory=list)

    def has(self, status: Status) -> bool:
        return any(flag[0] is status for flag in self.flags)


def read_work(file: File, assignment: Assignment) -> Work:
    """Make a notebook that is ready to run, or say why the file gives none."""
    name = file.parts[-1]
    if file.problem:
        return Work(file, flags=[(Status.CORRUPT, f"{name} {file.problem}.")])
    try:
        cells = [_cell(raw) for raw in json.loads(file.data)["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        if name.lower().endswith(".ipynb"):
            flag = Status.CORRUPT, f"{name} cannot be read as a notebook."
        else:
            flag = Status.WRONG_FILE, f"{name} is not a notebook."
        return Work(file, flags=[flag])

    known, added = _match(cells, assignment)
    tagged = {_grade_id(cell) for cell in cells} & known.keys()
    if not tagged and len(known) < len(assignment.handout.cells) / 3:
        note = f"{name} is a notebook, but not the one for {assignment.name}."
        return Work(file, flags=[(Status.WRONG_FILE, note)])
    return _rebuild(Work(file, student_id=_typed_id(cells)), known, added, assignment)


def _cell(raw: dict[str, Any]) -> NotebookNode:
    text = "".join(raw["source"]).encode(errors="replace").decode()
    new = v4.new_code_cell if raw["cell_type"] == "code" else v4.new_markdown_cell
    cell = new(text.replace("\r\n", "\n"))
    cell.id = str(raw.get("id"))
    if isinstance(grading := (raw.get("metadata") or {}).get("nbgrader"), dict):
        cell.metadata.nbgrader = from_dict(grading)
    return cell


def _grade_id(cell: NotebookNode) -> str:
    return str(cell.metadata.get("nbgrader", {}).get("grade_id"))


def _words(cell: NotebookNode) -> str:
    return " ".join(cell.source.split())


def _typed_id(cells: list[NotebookNode]) -> str:
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    typed = ["".join(groups).strip() for groups in _TYPED_ID.findall(code)]
    return next((text for text in reversed(typed) if normal_id(text)), "")


def _match(
    cells: list[NotebookNode], assignment: Assignment
) -> tuple[dict[str, NotebookNode], dict[str, list[NotebookNode]]]:
    """Find the handout's cells, and file every other under the one that it follows.

    Some editors drop metadata or cell IDs, so a cell is sought by its grade ID, then
    its text, then its cell ID.
    """
    handout = assignment.handout.cells
    ids = {cell.id for cell in handout}
    texts = [_words(cell) for cell in handout]
    by_text = {
        text: cell.id
        for cell, text in zip(handout, texts, strict=True)
        if texts.count(text) == 1
    }
    known: dict[str, NotebookNode] = {}
    added: dict[str, list[NotebookNode]] = {}
    previous = handout[0].id
    for cell in cells:
        guesses = _grade_id(cell), by_text.get(_words(cell)), cell.id
        place = next((guess for guess in guesses if guess in ids), None)
        if place and place not in known:
            known[place], previous = cell, place
        elif cell.source.strip():
            added.setdefault(previous, []).append(cell)
    return known, added


def _rebuild(
    work: Work,
    known: dict[str, NotebookNode],
    added: dict[str, list[NotebookNode]],
    assignment: Assignment,
) -> Work:
    cells, changed, missing = [], [], []
    own = [cell.source for group in added.values() for cell in group]
    previous = ""
    for source, given in zip(
        assignment.source.cells, assignment.handout.cells, strict=True
    ):
        theirs, cell = known.get(given.id), copy.deepcopy(given)
        if utils.is_locked(given):
            cell.source = source.source if given.cell_type == "code" else given.source
            if given.cell_type == "code" and not _intact(theirs, given):
                changed.append(given.id)
            if given.cell_type == "code" and "STUDENT_ID" in cell.source:
                # The numbers must be those of the ID that the gradebook shows.
                cell.source = f"STUDENT_ID = {work.student_id!r}\n{cell.source}"
        elif theirs is None:
            if utils.is_solution(given):
                cell.source = ""
                missing.append(given.id)
        elif _words(theirs) != _words(given):
            cell.source = theirs.source
            if utils.is_solution(given):
                own.append(theirs.source)
        if utils.is_solution(given) and utils.is_grade(given):
            beside = [*added.get(previous, []), *added.get(given.id, [])]
            texts = [cell.source] * (cell.source != given.source)
            answer = "\n\n".join(texts + [other.source for other in beside]).strip()
            work.written[given.id] = answer or ("" if theirs else None)
        cells.append(cell)
        for number, extra in enumerate(added.get(given.id, [])):
            extra.id, extra.metadata = f"{given.id}-added-{number}", NotebookNode()
            cells.append(extra)
        previous = given.id

    work.notebook = v4.new_notebook(metadata=assignment.handout.metadata)
    work.notebook.cells = cells
    work.fingerprint = hashlib.sha256(
        json.dumps([normal_id(work.student_id), own]).encode()
    ).hexdigest()[:12]
    if not own:
        work.flags.append((Status.BLANK, "The notebook holds no answers."))
    if not work.student_id:
        note = "No student ID was typed, so the practice numbers were used."
        work.flags.append((Status.NO_ID, note))
    if changed:
        note = f"Edited or deleted, and put back for marking: {', '.join(changed)}."
        work.flags.append((Status.TESTS_CHANGED, note))
    if missing:
        note = f"Answer cells not found: {', '.join(missing)}. Added cells were used."
        work.flags.append((Status.CELLS_MISSING, note))
    return work


def _intact(theirs: NotebookNode | None, given: NotebookNode) -> bool:
    """Whether a locked cell is as it was handed out, now or in an earlier release."""
    if theirs is None:
        return False
    try:
        unedited = utils.compute_checksum(theirs) == theirs.metadata.nbgrader.checksum
    except (AttributeError, LookupError, TypeError, ValueError):
        unedited = False
    return unedited or _words(theirs) == _words(given)
