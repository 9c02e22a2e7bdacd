"""The marking glue, on a tiny assignment that needs no models."""

import csv
import doctest
import io
import json
import os
import subprocess
import sys
import unicodedata
import zipfile

import nbformat
import pytest
from nbformat import v4

from classroom import assignment, files, gradebook, marking
from classroom import grade as grading
from classroom.__main__ import main
from classroom.marking import Marks
from classroom.status import Status
from classroom.submissions import find_submissions

NUMBERS = (
    "size = 3 + len(STUDENT_ID)\n# BEGIN HIDDEN TESTS\n# SECRET\n# END HIDDEN TESTS"
)
RIGHT = {"q1-answer": "double = 2 * size", "q2-answer": "square = size**2"}


def graded(cell, name, *, solution=False, points=None):
    cell.metadata.nbgrader = nbformat.from_dict(
        {
            "grade_id": f"tiny-{name}",
            "schema_version": 3,
            "solution": solution,
            "locked": not solution,
            "grade": points is not None,
            **({} if points is None else {"points": points}),
        }
    )
    return cell


def tiny_source():
    def problem(name, variable, value, points):
        answer = f"{variable} = None\n# BEGIN SOLUTION\n{variable} = {value}  # SECRET\n# END SOLUTION"  # noqa: E501
        test = f"assert {variable} is not None\n# BEGIN HIDDEN TESTS\nassert {variable} == {value}, 'Not so.'  # SECRET\n# END HIDDEN TESTS"  # noqa: E501
        cell = graded(v4.new_code_cell(answer), f"{name}-answer", solution=True)
        cell.outputs = [v4.new_output("stream", text="SECRET")]
        cell.metadata.note = "SECRET"
        return [cell, graded(v4.new_code_cell(test), name, points=points)]

    return v4.new_notebook(
        metadata={"widgets": {"state": "SECRET"}},
        cells=[
            v4.new_markdown_cell("# A tiny assignment"),
            v4.new_code_cell('STUDENT_ID = ""'),
            graded(v4.new_code_cell(NUMBERS), "numbers"),
            *problem("q1", "double", "size + size", 2),
            *problem("q2", "square", "size * size", 3),
            v4.new_markdown_cell("Explain why."),
            graded(v4.new_markdown_cell("SECRET"), "q3", solution=True, points=5),
        ],
    )


def save_source(folder, source):
    (folder / "tiny").mkdir(exist_ok=True)
    nbformat.write(source, folder / "tiny" / "tiny.ipynb")
    return folder


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    folder = save_source(tmp_path_factory.mktemp("source"), tiny_source())
    return assignment.load("tiny", folder)


@pytest.fixture(scope="module")
def attempt(tiny):
    """Make a student's file. A change to None deletes the cell."""

    def make(student_id, changes=(), edit=None):
        changes = {**RIGHT, "q3": "Because.", **dict(changes)}
        changes["cell-1"] = f'STUDENT_ID = "{student_id}"'
        notebook = json.loads(nbformat.writes(tiny.handout))
        for cell in notebook["cells"]:
            name = cell["id"].removeprefix("tiny-")
            cell["source"] = changes.get(name, cell["source"])
        notebook["cells"] = [c for c in notebook["cells"] if c["source"] is not None]
        if edit:
            edit(notebook["cells"])
        return json.dumps(notebook).encode()

    return make


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def fill(folder, members):
    for name, data in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def table(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


# Release


def test_release_leaves_no_secret_in_source_outputs_or_metadata(tmp_path):
    sources = save_source(tmp_path, tiny_source())
    (path,) = assignment.release(sources, tmp_path / "out")
    assert "SECRET" not in path.read_text()
    assert "assert double is not None" in path.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("HIDDEN TESTS", "hidden tests", "still holds"),
        ("# END SOLUTION", "", "no end solution"),
        ("tiny-q1", "q1", "must start with 'tiny-'"),
    ],
)
def test_release_refuses_a_faulty_source(tmp_path, old, new, message):
    source = nbformat.reads(nbformat.writes(tiny_source()).replace(old, new), 4)
    with pytest.raises(ValueError, match=message):
        assignment.release(save_source(tmp_path, source), tmp_path / "out")
    assert not (tmp_path / "out").exists()


# Finding the students


def found(tiny, download):
    return {
        one.name: (one.work.student_id, [str(status) for status, _ in one.flags])
        for one in find_submissions(download, tiny)
    }


@pytest.mark.parametrize("form", ["folder", "zip", "zip in a folder"])
def test_canvas(tiny, attempt, tmp_path, form):
    members = {
        "núñezjosé_101_5001_tiny.ipynb": attempt("old"),
        "núñezjosé_101_5090_my work-1.ipynb": attempt("a1"),
        "núñezjosé_101_5091_figure.png": b"\x89PNG",
        "okaforada_LATE_102_5002_Untitled.ipynb.txt": attempt("a2"),
        "liwei_103_5003_work.zip": zipped({"x/tiny.ipynb": attempt("a3")}),
        "liwei_104_5004_tiny.pdf": b"%PDF",
        "diazeva_105_5005_tiny.zip": b"not a zip file",
        "__MACOSX/._liwei_103_5003_work.zip": b"\0",
    }
    if form != "folder":
        members = {"submissions.zip": zipped(members)}
    fill(tmp_path, members)
    download = tmp_path / "submissions.zip" if form == "zip" else tmp_path
    summary = [
        (one.name, one.work.student_id, *(status for status, _ in one.flags))
        for one in find_submissions(download, tiny)
    ]
    assert sorted(summary) == [
        ("diazeva", "", "corrupt"),
        ("liwei", "", "wrong-file"),
        ("liwei", "a3"),
        ("núñezjosé", "a1", "resubmitted"),
        ("okaforada", "a2", "late"),
    ]


def test_moodle_with_and_without_folders(tiny, attempt, tmp_path):
    decomposed = unicodedata.normalize("NFD", "Zoë Müller")
    fill(
        tmp_path,
        {
            f"{decomposed}_71_assignsubmission_file_/tiny.ipynb": attempt("b1"),
            "Zoë Müller_71_assignsubmission_onlinetext_/onlinetext.html": b"Hello",
            "李伟_72_assignsubmission_file/tiny_2026_101_final.ipynb": attempt("b2"),
            "Ada O'Neil_73_assignsubmission_file_tiny.ipynb": attempt("b3"),
            "Sam Roy_74_assignsubmission_onlinetext_/onlinetext.html": b"Sorry",
        },
    )
    assert found(tiny, tmp_path) == {
        "Zoë Müller": ("b1", []),
        "李伟": ("b2", []),
        "Ada O'Neil": ("b3", []),
        "Sam Roy": ("", ["wrong-file"]),
    }


def test_files_and_folders_collected_by_hand(tiny, attempt, tmp_path):
    fill(
        tmp_path,
        {
            "ana/tiny/tiny.ipynb": attempt("c1"),
            "ana/tiny/.ipynb_checkpoints/tiny-checkpoint.ipynb": attempt("old"),
            "ana/pictures/owl.png": b"\x89PNG",
            "ben.zip": zipped({"tiny.ipynb": attempt("c2")}),
            "monday/cy.ipynb": attempt("c3"),
            "monday/cy (1).ipynb": attempt("c3", {"q3": "Better."}),
            "monday/cy.pdf": b"%PDF",
            "monday/di.ipynb": attempt("c4"),
            "tiny.ipynb": attempt("c5"),
            "tiny (1).ipynb": attempt("c6"),
            "windows.ipynb": attempt("c7").decode().encode("utf-16"),
        },
    )
    assert found(tiny, tmp_path) == {
        "ana": ("c1", []),
        "ben": ("c2", []),
        "cy (1)": ("c3", ["resubmitted"]),
        "di": ("c4", []),
        "tiny": ("c5", []),
        "tiny (1)": ("c6", []),
        "windows": ("c7", []),
    }


def test_a_blank_or_broken_later_upload_does_not_replace_the_work(
    tiny, attempt, tmp_path
):
    members = {
        "ana_1_100_tiny.ipynb": attempt("d1"),
        "ana_1_101_tiny.ipynb": nbformat.writes(tiny.handout).encode(),
        "ana_1_102_tiny.ipynb": attempt("d1")[:200],
    }
    (one,) = find_submissions(fill(tmp_path, members), tiny)
    assert one.work.file.path == "ana_1_100_tiny.ipynb"
    assert "ana_1_102_tiny.ipynb (unreadable)" in one.flags[-1][1]


def test_limits_on_size(tiny, attempt, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_MB", 1)
    big = zipped({"tiny.ipynb": b" " * 2_000_000})
    fill(tmp_path, {"ana.ipynb": attempt("e1"), "ben_2_200_tiny.zip": big})
    assert found(tiny, tmp_path) == {"ana": ("e1", []), "ben": ("", ["corrupt"])}
    monkeypatch.setattr(files, "MAX_TOTAL_MB", 0)
    with pytest.raises(ValueError, match="several parts"):
        find_submissions(tmp_path, tiny)


# Marking a class in which everything goes wrong


def strip_metadata(cells):
    for cell in cells:
        cell["metadata"] = {}
        del cell["id"]


def add_cells(cells):
    cells.insert(3, v4.new_code_cell("def twice(x):\n    return 2 * x"))
    cells.append(v4.new_markdown_cell("Written below the box."))


STUBBORN = "while True:\n    try:\n        print('owl' * 999)\n    except BaseException:\n        pass"  # noqa: E501
WARNS = "class Five:\n    def __eq__(self, other):\n        import warnings\n        warnings.warn('careful')\n        return other == 2 * size\ndouble = Five()"  # noqa: E501
# name: (ID, changes, edit), then the status and the marks for q1, q2 and q3
CLASS = {
    "right": (("r",), "ok", "2,3,"),
    "wrong": (("w", {"q2-answer": "square = 0"}), "ok", "2,0,"),
    "warns": (("wa", {"q1-answer": WARNS}), "ok", "2,3,"),
    "raises": (("ra", {"q1-answer": "exit()"}), "code-error", "0,3,"),
    "loops": (("l", {"q1-answer": STUBBORN}), "timeout", "0,3,"),
    "dies": (("d", {"q1-answer": "import os\nos._exit(1)"}), "crashed", "0,3,"),
    "edits": (("e", {"q2-answer": "square = 0", "q2": "3"}), "tests-changed", "2,0,"),
    "deletes": (("de", {"q1": None, "numbers": None}), "tests-changed", "2,3,"),
    "loses": (("lo", {"q3": None}), "cells-missing", "2,3,"),
    "exports": (("ex", {}, strip_metadata), "cells-missing", "2,3,"),
    "adds": (
        (
            "a",
            {"q1-answer": "double = twice(size)", "q3": "*Your answer here.*"},
            add_cells,
        ),
        "ok",
        "2,3,",
    ),
    "lends": (("AB-1",), "shared-id", "2,3,"),
    "borrows": (("ab1",), "shared-id", "2,3,"),
    "nameless": (("",), "no-id", "2,3,"),
    "=1+1": (("007", {"q3": "<script>alert(1)</script>"}), "ok", "2,3,"),
}
OTHERS = {
    "blank": ("blank no-id", "0,0,0"),
    "truncated": ("corrupt", ",,"),
    "chapter": ("wrong-file", ",,"),
}


@pytest.fixture(scope="module")
def marked(tiny, attempt, tmp_path_factory):
    contents = {name: attempt(*made) for name, (made, *_) in CLASS.items()}
    contents["blank"] = nbformat.writes(tiny.handout).encode()
    contents["truncated"] = attempt("t")[:300]
    other = v4.new_notebook(cells=[v4.new_code_cell('STUDENT_ID = ""')])
    contents["chapter"] = nbformat.writes(other).encode()
    members = {f"{name}_1_100_tiny.ipynb": data for name, data in contents.items()}
    download = fill(tmp_path_factory.mktemp("download"), members)
    results = tmp_path_factory.mktemp("results")
    grading.grade(tiny, download, results, timeout=8, workers=2)
    assert {path.name: path.read_bytes() for path in download.iterdir()} == members
    return results, {row["name"]: row for row in table(results / "gradebook.csv")}


@pytest.mark.parametrize("name", [*CLASS, *OTHERS])
def test_status_and_points(marked, name):
    row = marked[1]["'=1+1" if name == "=1+1" else name]
    points = ",".join(row[question] for question in ("q1", "q2", "q3"))
    assert (row["status"], points) == {**CLASS, **OTHERS}[name][-2:]
    assert row["total"] == ("0" if name == "blank" else "")


def test_an_id_stays_text(marked):
    assert marked[1]["'=1+1"]["student_id"] == "'007"


def test_feedback_explains_and_gives_nothing_away(marked):
    results, rows = marked
    pages = {
        name: (results / "feedback" / f"{row['key']}.html").read_text("utf-8")
        for name, row in rows.items()
    }
    assert "Not so." in pages["wrong"]
    assert "ran for over 8 s" in pages["loops"]
    assert "Not marked" in pages["truncated"]
    assert "lends" not in pages["borrows"]
    assert not any("SECRET" in page or "<script" in page for page in pages.values())
    written = (results / "written.html").read_text("utf-8")
    assert "Written below the box." in written and "SECRET" in written
    assert "<script" not in written


def test_results_stay_out_of_git(marked):
    subprocess.run(["git", "init", "-q"], cwd=marked[0], check=True)
    assert subprocess.check_output(["git", "status", "-s"], cwd=marked[0]) == b""


@pytest.mark.skipif(sys.platform != "linux", reason="memory is limited on Linux only")
def test_tests_that_were_never_reached_are_left_empty(
    tiny, attempt, tmp_path, monkeypatch
):
    monkeypatch.setattr(marking, "MAX_RUNS", 1)
    fill(tmp_path, {"a.ipynb": attempt("a", {"q2-answer": "bytes(3 << 30)"})})
    marks = marking.mark(find_submissions(tmp_path, tiny)[0].work, tiny, timeout=30)
    assert marks.points == {"q1": 2, "q2": None, "q3": None}
    assert "ran out of memory" in marks.flags[0][1]


def test_nobody_is_marked_if_the_model_solution_fails(attempt, tmp_path):
    source = tiny_source()
    source.cells[2].source = "import a_library_that_is_missing"
    broken = assignment.load("tiny", save_source(tmp_path, source))
    download = fill(tmp_path / "in", {"ana.ipynb": attempt("a")})
    with pytest.raises(ValueError, match="model solution of tiny fails q1"):
        grading.grade(broken, download, tmp_path / "out")
    assert not (tmp_path / "out").exists()


# Marking again. These tests are of the gradebook, so no notebook is run.


@pytest.fixture
def course(tiny, attempt, tmp_path, monkeypatch):
    class Course:
        download = fill(
            tmp_path / "in",
            {
                "Zoë_1_assignsubmission_file_/tiny.ipynb": attempt("007"),
                "=ben_2_200_tiny.ipynb": attempt("b"),
            },
        )
        path = tmp_path / "out" / "gradebook.csv"
        points = {"q1": 2, "q2": 0, "q3": None}

        def mark(self, **options):
            rows = grading.grade(tiny, self.download, self.path.parent, **options)
            return {row["name"]: row for row in rows}

        def edit(self, encoding="utf-8", delimiter=",", **changes):
            rows = table(self.path)
            rows[-1].update(changes)
            with self.path.open("w", encoding=encoding, newline="") as stream:
                writer = csv.DictWriter(stream, [*rows[-1]][::-1], delimiter=delimiter)
                writer.writeheader()
                writer.writerows(rows[::-1] if delimiter != "," else rows)

    course = Course()
    monkeypatch.setattr(grading, "check_model_solution", lambda _: None)
    monkeypatch.setattr(grading, "mark", lambda *_: Marks(course.points))
    course.mark()
    return course


@pytest.mark.parametrize(
    ("encoding", "delimiter", "half"),
    [("utf-8", ",", "4.5"), ("utf-8-sig", ";", "4,5"), ("utf-16", "\t", "4,50")],
)
def test_hand_marks_survive_a_spreadsheet(course, encoding, delimiter, half):
    comment = "- très bien; see\nme"
    course.edit(
        encoding,
        delimiter,
        q3=half,
        q2="1",
        adjustment="-1",
        comment=comment,
        group="B",
    )
    for _ in range(2):
        rows = course.mark()
        zoe = rows["Zoë"]
        assert zoe["total"] == ("6,5" if delimiter == ";" else "6.5")
        assert (zoe["by_hand"], zoe["comment"], zoe["group"]) == ("q2 q3", comment, "B")
        assert (rows["=ben"]["total"], rows["=ben"]["so_far"]) == ("", "2")
    page = course.path.parent / "feedback" / f"{zoe['key']}.html"
    assert "très bien" in page.read_text("utf-8")
    assert "'=ben" in [row["name"] for row in table(course.path, delimiter)]


def test_a_code_page_is_guessed_aloud_or_named(course):
    course.edit("cp1250", q3="4", comment="Dobře")
    saved = course.path.read_bytes()
    with pytest.warns(UserWarning, match="--encoding"):
        assert course.mark()["Zoë"]["total"] == "6"
    assert (course.path.parent / "backups/gradebook-0001.csv").read_bytes() == saved
    course.path.write_bytes(saved)
    assert course.mark(encoding="cp1250")["Zoë"]["comment"] == "Dobře"


def test_a_hand_mark_outlasts_the_tests_until_it_is_cleared(course):
    course.edit(q2="3")
    for automatic in (0, 3, 1):
        course.points = {"q1": 2, "q2": automatic, "q3": None}
        rows = course.mark()
        assert (rows["Zoë"]["q2"], rows["=ben"]["q2"]) == ("3", str(automatic))
    course.edit(q2="")
    assert course.mark()["Zoë"]["q2"] == "1"


def test_new_work_under_old_hand_marks_is_flagged_until_seen(course, attempt):
    course.edit(q3="1")
    newer = attempt("007", {"q3": "A better answer."})
    fill(course.download, {"Zoë_1_assignsubmission_file_/tiny.ipynb": newer})
    for _ in range(2):
        zoe = course.mark()["Zoë"]
        assert (zoe["status"], zoe["q3"]) == ("recheck", "1")
    course.edit(status="")
    assert course.mark()["Zoë"]["status"] == "ok"


def test_late_work_can_be_marked_from_another_folder(course, attempt, tmp_path):
    course.edit(q3="5")
    course.download = fill(tmp_path / "late", {"cy_LATE_3_300_a.ipynb": attempt("b")})
    rows = course.mark()
    assert (rows["Zoë"]["total"], rows["Zoë"]["status"]) == ("7", "ok not-in-folder")
    assert rows["cy"]["status"] == "late shared-id"


@pytest.mark.parametrize("mark", ["good", "6", "-1", "02. Mai", "nan"])
def test_an_impossible_mark_stops_the_run_and_nothing_is_lost(course, mark):
    course.edit(q3=mark)
    saved = course.path.read_bytes()
    with pytest.raises(ValueError, match=f"row for Zoë: q3 is '{mark}'.* from 0 to 5"):
        course.mark()
    assert course.path.read_bytes() == saved


@pytest.mark.parametrize("column", ["key", "record", "q3"])
def test_a_lost_column_stops_the_run(course, column):
    text = course.path.read_text("utf-8").replace(f'"{column}"', '"other"')
    course.path.write_text(text, "utf-8")
    with pytest.raises(ValueError, match=f"lost the column {column}"):
        course.mark()


def test_marks_saved_as_a_workbook_are_not_passed_over(course):
    course.path.with_suffix(".xlsx").write_bytes(b"")
    os.utime(course.path, (0, 0))
    with pytest.raises(ValueError, match="save it as CSV"):
        course.mark()


def test_the_first_format_of_the_gradebook_still_opens(course, tiny):
    """Never edit this text: instructors hold files like it."""
    course.path.write_text(
        "name,student_id,status,total,so_far,out_of,q1,q2,q3,adjustment,comment,notes,"
        "file,by_hand,record,key\n"
        "Zoë,'007,ok,,2,10,2,0,4,,,,x,,work=63db6e8bb006 q1=2 q2=0 q3=,moodle-zoe-4387383e\n"
        "'=ben,b,ok,,2,10,2,3,,,,,x,q2,q1=2 q2=3 q3=,canvas-ben-9d04d89b\n"
        "Absent,,excused,,,,,,,,,,,,,\n",
        "utf-8",
    )
    rows = course.mark()
    assert [(row["status"], row["so_far"]) for row in rows.values()] == [
        ("ok", "6"),
        ("ok", "5"),
    ]
    assert gradebook.read_gradebook(course.path, tiny).rows[2]["status"] == "excused"


# The command


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["part9", "."], "choose one of"),
        (["part1", "missing"], "does not exist"),
        (["part1", "empty"], "no files to mark"),
        (["part1", "bad.zip"], "download it again"),
        (["part1", "."], "inside the submissions"),
    ],
)
def test_the_command_explains_bad_arguments(
    tmp_path, monkeypatch, capsys, arguments, message
):
    monkeypatch.chdir(fill(tmp_path, {"bad.zip": b"PK", "empty/.DS_Store": b""}))
    assert main(["grade", *arguments]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "results").exists()


# The guide


def test_the_guide_explains_every_status():
    guide = (assignment.ROOT / "book/instructors/marking.md").read_text("utf-8")
    assert [status for status in Status if f"| `{status}` |" not in guide] == []


def test_the_hearing_quotes_what_the_models_give():
    path = str(assignment.ROOT / "book/instructors/hearing.md")
    result = doctest.testfile(path, module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed
