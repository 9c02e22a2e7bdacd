"""The gradebook: one row a student, in which marks entered by hand always win.

The ``record`` column holds the marks that the last run gave. A mark that differs from it
was entered by hand, and is listed under ``by_hand`` from then on, until it is cleared.
"""

import re
import shutil
from collections import defaultdict
from pathlib import Path

from classroom.assignment import Assignment
from classroom.marking import Marks
from classroom.sheet import Sheet, read_sheet, to_number, write_sheet
from classroom.status import Flag, Status
from classroom.submissions import Submission
from owlmodels.course.variants import normal_id

_FIRST = ["name", "student_id", "status", "total", "so_far", "out_of"]
_LAST = ["adjustment", "comment", "notes", "file", "by_hand", "record", "key"]

Row = dict[str, str]


def read_gradebook(
    path: Path, assignment: Assignment, encoding: str | None = None
) -> Sheet:
    """Read and check the gradebook, or start an empty one."""
    columns = [*_FIRST, *(question.name for question in assignment.questions), *_LAST]
    for other in map(path.with_suffix, (".xlsx", ".xls", ".ods", ".numbers")):
        if other.exists() and not (
            path.exists() and path.stat().st_mtime >= other.stat().st_mtime
        ):
            raise ValueError(
                f"{other} is newer than {path.name}, and marks in it would be missed; "
                f"save it as CSV under the name {path.name}, or move it away"
            )
    if not path.exists():
        return Sheet(columns)
    sheet = read_sheet(path, columns, encoding)
    recorded = {name for row in sheet.rows for name in _recorded(row)}
    needed = {"key", "record", "by_hand", *(recorded & set(columns))}
    if lost := sorted(needed - set(sheet.columns)):
        raise ValueError(
            f"{path} has lost the column {', '.join(lost)}, so marks entered by hand "
            "cannot be found; put it back from a copy in backups/"
        )
    sheet.columns += [column for column in columns if column not in sheet.columns]
    seen = set()
    for row in sheet.rows:
        row.update({column: "" for column in columns if column not in row})
        row["key"] = row["key"].lower()
        if not row["key"]:
            continue  # a row of the instructor's own
        if row["key"] in seen:
            raise ValueError(f"{path} has two rows for {row['key']}; delete one")
        seen.add(row["key"])
        _check_marks(row, assignment, f"{path}, row for {row['name'] or row['key']}")
    return sheet


def update(
    sheet: Sheet, assignment: Assignment, marked: list[tuple[Submission, Marks]]
) -> None:
    """Enter a run's marks. Rows and columns that the run knows nothing of are kept."""
    rows = {row["key"]: row for row in sheet.rows if row["key"]}
    flags: dict[str, list[Flag]] = {}
    for submission, marks in marked:
        if submission.key not in rows:
            rows[submission.key] = dict.fromkeys(sheet.columns, "")
            sheet.rows.append(rows[submission.key])
        flags[submission.key] = _enter(rows[submission.key], submission, marks)

    holders = defaultdict(list)
    for row in rows.values():
        holders[normal_id(row["student_id"])].append(row)
    for key, row in rows.items():
        if key in flags:
            same = holders[normal_id(row["student_id"])] if row["student_id"] else []
            if others := [other["name"] for other in same if other is not row]:
                note = f"The same ID was typed by {', '.join(others)}."
                flags[key].append((Status.SHARED_ID, note))
            statuses = dict.fromkeys(status for status, _ in flags[key])
            row["status"] = " ".join(statuses or [Status.OK])
            row["notes"] = " ".join(note for _, note in flags[key])
        elif Status.NOT_IN_FOLDER not in row["status"]:
            row["status"] = f"{row['status']} {Status.NOT_IN_FOLDER}".strip()
        _add_up(row, assignment, decimal="," if sheet.delimiter == ";" else ".")


def write_gradebook(path: Path, sheet: Sheet) -> None:
    """Write the gradebook, after copying the one that it replaces to ``backups/``."""
    if path.exists():
        backups = path.parent / "backups"
        backups.mkdir(exist_ok=True)
        taken = [
            int(name.stem[-4:]) for name in backups.glob("*-" + "[0-9]" * 4 + ".csv")
        ]
        shutil.copy2(path, backups / f"gradebook-{max(taken, default=0) + 1:04}.csv")
    write_sheet(path, sheet)


def _check_marks(row: Row, assignment: Assignment, where: str) -> None:
    total = sum(question.points for question in assignment.questions)
    limits = {
        question.name: (0.0, question.points) for question in assignment.questions
    }
    for column, (low, high) in {**limits, "adjustment": (-total, total)}.items():
        value = to_number(row[column])
        if row[column] and (value is None or not low <= value <= high):
            raise ValueError(
                f"{where}: {column} is {row[column]!r}; it must be empty or a number "
                f"from {low:g} to {high:g}. Words go under comment, and extra points "
                "under adjustment"
            )


def _recorded(row: Row) -> dict[str, str]:
    return dict(re.findall(r"([\w-]+)=(\S*)", row.get("record", "")))


def _enter(row: Row, submission: Submission, marks: Marks) -> list[Flag]:
    last, by_hand = _recorded(row), []
    record = {"work": submission.work.fingerprint}
    for name, points in marks.points.items():
        record[name] = "" if points is None else f"{points:g}"
        edited = to_number(row[name]) != to_number(last.get(name, ""))
        if row[name] and (edited or name in row["by_hand"].split()):
            by_hand.append(name)
        else:
            row[name] = record[name]

    flags = [*submission.flags, *marks.flags]
    is_new = last.get("work", record["work"]) != record["work"]
    if (is_new and (by_hand or row["adjustment"])) or Status.RECHECK in row["status"]:
        note = "The work has changed since marks were entered by hand."
        flags.append((Status.RECHECK, note))
    row.update(
        name=submission.name,
        student_id=submission.work.student_id,
        file=submission.work.file.path,
        by_hand=" ".join(by_hand),
        record=" ".join(f"{name}={value}" for name, value in record.items()),
        key=submission.key,
    )
    return flags


def _add_up(row: Row, assignment: Assignment, decimal: str) -> None:
    """``total`` stays empty until every question has a mark, so that no gap reads as 0."""
    names = [question.name for question in assignment.questions]
    given = {name: to_number(row[name]) for name in [*names, "adjustment"]}
    numbers = {name: value for name, value in given.items() if value is not None}
    row["total"] = row["so_far"] = ""
    complete = numbers.keys() >= set(names)
    if numbers:
        numbers["so_far"] = sum(numbers.values())
    if complete:
        numbers["total"] = numbers["so_far"]
    numbers["out_of"] = sum(question.points for question in assignment.questions)
    for name, value in numbers.items():
        row[name] = f"{round(value, 4):g}".replace(".", decimal)
