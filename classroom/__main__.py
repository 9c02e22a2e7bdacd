"""The commands behind `make assignments` and `make grade`."""

import argparse
import io
import sys
import warnings
from pathlib import Path

from classroom import assignment
from classroom.grade import TIMEOUT, grade
from classroom.status import Status


def main(argv: list[str] | None = None) -> int:
    options = _parser().parse_args(argv)
    try:
        if options.command == "release":
            for path in assignment.release():
                print(f"Wrote {path.relative_to(assignment.ROOT)}")
        else:
            _grade(options)
    except (ValueError, OSError) as error:
        print(f"Error: {error}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 0


def _grade(options: argparse.Namespace) -> None:
    chosen = assignment.load(options.assignment)
    results = options.results.expanduser() / chosen.name
    with warnings.catch_warnings(record=True) as caught:
        rows = grade(
            chosen,
            options.submissions.expanduser(),
            results,
            timeout=options.timeout,
            workers=options.workers,
            encoding=options.encoding,
        )
    for row in rows:
        if row["status"] != Status.OK:
            print(f"{row['name']}: {row['status']}")
    waiting = sum(not row["total"] for row in rows)
    print(f"Students: {len(rows)}. Still to be marked by hand: {waiting}.")
    print(f"Gradebook:       {results / 'gradebook.csv'}")
    print(f"Written answers: {results / 'written.html'}")
    print(f"Feedback:        {results / 'feedback'}")
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"Warning: {message}", file=sys.stderr)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number above 0")
    return int(text)


def _path(text: str) -> Path:
    if not text:  # Path("") would be the current folder
        raise argparse.ArgumentTypeError("give a folder or a zip file")
    return Path(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m classroom")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("release", help="write the student notebooks")
    mark = commands.add_parser(
        "grade",
        help="mark a download",
        description="Mark a download. This runs the students' code with your permissions.",
    )
    mark.add_argument("assignment", help=", ".join(assignment.names()))
    mark.add_argument("submissions", type=_path, help="a folder or a zip file")
    mark.add_argument(
        "--results",
        type=Path,
        default=Path("results"),
        help="where to make the assignment's folder (default: results)",
    )
    mark.add_argument(
        "--timeout",
        type=_positive,
        default=TIMEOUT,
        help=f"seconds allowed for each cell (default: {TIMEOUT})",
    )
    mark.add_argument(
        "--workers",
        type=_positive,
        help="notebooks to run at once (default: one a core, up to 4)",
    )
    mark.add_argument("--encoding", help="of a gradebook that was not saved as UTF-8")
    return parser


if __name__ == "__main__":
    if isinstance(
        sys.stdout, io.TextIOWrapper
    ):  # not every console can show every name
        sys.stdout.reconfigure(errors="replace")
    sys.exit(main())
