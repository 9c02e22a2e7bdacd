"""Mark a whole download, and write the gradebook and the feedback."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import nbformat
from tqdm import tqdm

from classroom import feedback, gradebook
from classroom.assignment import Assignment
from classroom.files import File
from classroom.marking import Marks, mark
from classroom.status import Status
from classroom.submissions import Submission, find_submissions
from classroom.work import read_work

TIMEOUT = 60


def grade(
    assignment: Assignment,
    download: Path,
    results: Path,
    *,
    timeout: int = TIMEOUT,
    workers: int | None = None,
    encoding: str | None = None,
) -> list[gradebook.Row]:
    """Mark ``download`` into the folder ``results``, and return the students' rows."""
    if results.resolve().is_relative_to(download.resolve()):
        raise ValueError(
            f"the results would go to {results}, inside the submissions; "
            "keep the submissions in a folder of their own, or choose another --results"
        )
    path = results / "gradebook.csv"
    gradebook.read_gradebook(
        path, assignment, encoding
    )  # to refuse before the long part
    submissions = find_submissions(download, assignment)
    check_model_solution(assignment)
    results.mkdir(parents=True, exist_ok=True)
    if not any(results.iterdir()):
        (results / ".gitignore").write_text("# Marks are private.\n*\n")

    with ThreadPoolExecutor(workers or min(joblib.cpu_count(), 4)) as pool:
        runs = pool.map(lambda one: _mark(one, assignment, timeout), submissions)
        progress = tqdm(runs, total=len(submissions), unit="student", disable=None)
        marked = list(zip(submissions, progress, strict=True))

    # Read again, in case marks were saved while the notebooks ran.
    sheet = gradebook.read_gradebook(path, assignment, encoding)
    gradebook.update(sheet, assignment, marked)
    gradebook.write_gradebook(path, sheet)
    rows = {row["key"]: row for row in sheet.rows if row["key"]}
    pages = {"written.html": feedback.written_page(assignment, submissions)}
    for submission, marks in marked:
        pages[f"feedback/{submission.key}.html"] = feedback.student_page(
            assignment, submission, marks, rows[submission.key]
        )
    (results / "feedback").mkdir(exist_ok=True)
    for name, page in pages.items():
        (results / name).write_text(page, encoding="utf-8", errors="replace")
    return list(rows.values())


def check_model_solution(assignment: Assignment) -> None:
    """Refuse to mark where the source fails its own tests, as every student would.

    This run also fills Numba's cache, so that no student is timed while it compiles.
    """
    data = nbformat.writes(assignment.source).encode()
    work = read_work(File((assignment.name,), (), data), assignment)
    marks = mark(work, assignment, timeout=600)
    if failed := [
        f"{question.name} ({marks.reasons.get(question.name, 'not run')})"
        for question in assignment.questions
        if not question.written and marks.points[question.name] != question.points
    ]:
        raise ValueError(
            f"the model solution of {assignment.name} fails {'; '.join(failed)}. "
            "Nobody was marked: mend the source or the installation first"
        )


def _mark(submission: Submission, assignment: Assignment, timeout: int) -> Marks:
    try:
        return mark(submission.work, assignment, timeout)
    except Exception as error:  # whatever one notebook does, the others must be marked
        note = f"The notebook could not be run ({type(error).__name__}: {error})."
        points = dict.fromkeys(question.name for question in assignment.questions)
        return Marks(points, flags=[(Status.CRASHED, note)])
