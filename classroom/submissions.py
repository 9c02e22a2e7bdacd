"""Decide whose each file is, and which of a student's files to mark."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from classroom.assignment import Assignment
from classroom.files import read_files
from classroom.status import Flag, Status
from classroom.work import Work, read_work
from owlmodels.course.variants import normal_id

_MOODLE = re.compile(r"(?P<name>.+?)_(?P<user>\d+)_assignsubmission_")
_CANVAS = re.compile(
    r"(?P<name>.+?)_(?P<late>late_)?(?P<user>\d+)_(?P<upload>\d{3,})_.", re.I
)
_COPY = re.compile(r"(?:-|\s*\(|-copy|[ _-]v)(\d{1,2})\)?$", re.I)
_ENDINGS = re.compile(r"(\.ipynb)?(\.\w{1,5})?$", re.I)


@dataclass(frozen=True)
class Submission:
    """One student's attempt. ``key`` finds their row again at the next marking."""

    key: str
    name: str
    work: Work
    flags: list[Flag]


def find_submissions(download: Path, assignment: Assignment) -> list[Submission]:
    """One submission for each student with any file in the download."""
    groups: dict[str, list[tuple[str, Work]]] = defaultdict(list)
    unnamed = []
    for file in read_files(download):
        work = read_work(file, assignment)
        if match := _platform(work):
            platform = "moodle" if match.re is _MOODLE else "canvas"
            key = _key(platform, match["name"], match["user"])
            groups[key].append((match["name"], work))
        else:
            unnamed.append(work)
    for key, name, work in _by_folder_or_file(unnamed, assignment.name):
        groups[key].append((name, work))
    chosen = [_choose(key, group) for key, group in groups.items()]
    return sorted(
        chosen, key=lambda submission: (_ascii(submission.name), submission.key)
    )


def _platform(work: Work) -> re.Match[str] | None:
    """Read the outermost name that Moodle, or else Canvas, gave to a file or folder."""
    matches = (
        pattern.match(part)
        for pattern in (_MOODLE, _CANVAS)
        for part in work.file.parts
    )
    return next(filter(None, matches), None)


def _by_folder_or_file(
    works: list[Work], assignment: str
) -> list[tuple[str, str, Work]]:
    """Take a folder as one student's, unless it holds the work of several."""
    folders: dict[tuple[str, ...], list[Work]] = defaultdict(list)
    for work in works:
        folder = work.file.parts[:-1]
        while folder and _stem(folder[-1]).lower() in (
            assignment,
            "book",
            "assignments",
        ):
            folder = folder[:-1]
        folders[folder].append(work)

    named, personal = [], set()
    for folder, inside in sorted(folders.items()):
        attempts = [work for work in inside if work.notebook]
        ids = {normal_id(work.student_id) for work in attempts} - {""}
        stems = {_original(work) for work in attempts}
        if not attempts and any(folder[:end] in personal for end in range(len(folder))):
            continue  # pictures or data, in a folder of their own beside an attempt
        if folder and len(ids) <= 1 and (len(folders) > 1 or len(stems) <= 1):
            name = re.sub(r"\.zip$", "", folder[-1], flags=re.I)
            if attempts:
                personal.add(folder)
            # Two folders of one name are two students unless the ID is the same too.
            named += [(_key("folder", name, *ids), name, work) for work in inside]
            continue
        for work in inside:
            name = _stem(work.file.parts[-1])
            if work.student_id:
                key = _key("file", _original(work), normal_id(work.student_id))
            elif work.has(Status.WRONG_FILE) and name.casefold() in stems:
                continue  # a PDF or the like, beside the notebook that it came from
            else:
                key = _key("file", name)
            named.append((key, name, work))
    return named


def _choose(key: str, group: list[tuple[str, Work]]) -> Submission:
    group.sort(key=lambda entry: _preference(entry[1]))
    name, work = group[-1]
    flags = list(work.flags)
    if (match := _platform(work)) and match.groupdict().get("late"):
        flags.append((Status.LATE, "Canvas named the file as late."))
    others = [
        other.file.path + " (unreadable)" * other.has(Status.CORRUPT)
        for _, other in group[:-1]
        if not other.has(Status.WRONG_FILE)
    ]
    if others:
        flags.append((Status.RESUBMITTED, f"Not marked: {', '.join(others)}."))
    return Submission(key, name, work, flags)


def _preference(work: Work) -> tuple[object, ...]:
    """A real attempt comes first, then the latest upload, copy number and date."""
    match = _platform(work)
    copy = _COPY.search(_stem(work.file.parts[-1]))
    return (
        work.notebook is not None,
        not work.has(Status.BLANK),
        not work.has(Status.WRONG_FILE),
        int(match.groupdict().get("upload", 0)) if match else 0,
        int(copy[1]) if copy else 0,
        work.file.modified,
        work.file.parts,
    )


def _stem(name: str) -> str:
    return _ENDINGS.sub("", name, count=1)


def _original(work: Work) -> str:
    """A file's name without the "-1" or " (2)" that a second upload is given."""
    return _COPY.sub("", _stem(work.file.parts[-1])).casefold()


def _ascii(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:40]


def _key(kind: str, name: str, number: str = "") -> str:
    """Plain ASCII that starts with a word, so that no spreadsheet or code page alters it."""
    digest = hashlib.sha256(f"{name.casefold()}\n{number}".encode()).hexdigest()[:8]
    return "-".join(filter(None, (kind, _ascii(name), digest)))
