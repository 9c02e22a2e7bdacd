"""What can be said of a submission. The words are part of the gradebook's format."""

from enum import StrEnum


class Status(StrEnum):
    """docs/grading.md and the instructor's guide explain each of these."""

    OK = "ok"
    LATE = "late"
    RESUBMITTED = "resubmitted"
    BLANK = "blank"
    NO_ID = "no-id"
    SHARED_ID = "shared-id"
    TESTS_CHANGED = "tests-changed"
    CELLS_MISSING = "cells-missing"
    CODE_ERROR = "code-error"
    TIMEOUT = "timeout"
    CRASHED = "crashed"
    CORRUPT = "corrupt"
    WRONG_FILE = "wrong-file"
    RECHECK = "recheck"
    NOT_IN_FOLDER = "not-in-folder"


Flag = tuple[Status, str]
"""A status, and a sentence that gives the particulars."""
