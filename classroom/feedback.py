"""Pages to read: feedback for each student, and the written answers for the marker.

Whatever a student wrote is escaped, and the pages may run no script and fetch nothing.
"""

import re
from html import escape

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from nbgrader import utils

from classroom.assignment import Assignment
from classroom.gradebook import Row
from classroom.marking import Marks
from classroom.status import Status
from classroom.submissions import Submission

_MARKDOWN = MarkdownIt("js-default").use(dollarmath_plugin)
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 1rem/1.5 sans-serif; max-width: 48rem; margin: 2rem auto; padding: 0 1rem }}
table {{ border-collapse: collapse }} img {{ max-width: 100% }}
td, th {{ border: 1px solid #bbb; padding: .2rem .6rem; text-align: left }}
pre {{ white-space: pre-wrap; padding: .5rem }} .code {{ background: #f2f2f2 }}
.answer {{ border-left: 4px solid #0072b2; padding-left: 1rem }}
.math {{ font-family: monospace }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def student_page(
    assignment: Assignment, submission: Submission, marks: Marks, row: Row
) -> str:
    """Marks and reasons, then the notebook as it ran. No hidden test or model answer."""
    total = row["total"] or (row["so_far"] and f"{row['so_far']} so far")
    parts = [
        f"<p><b>{total}</b>, out of {row['out_of']}.</p>"
        if total
        else "<p><b>Not marked.</b> Please see your instructor.</p>"
    ]
    # The other notes may name classmates, or files that are not this student's.
    flags = [flag for flag in submission.flags if flag[0] is not Status.RESUBMITTED]
    notes = [f"File: {submission.work.file.parts[-1]}", row["comment"]]
    notes += [note for _, note in flags + marks.flags]
    parts += [f"<p>{escape(note)}</p>" for note in notes if note]
    parts.append("<table><tr><th>Question<th>Points<th>Out of<th>Remarks")
    for question in assignment.questions:
        name = question.name
        by_hand = name in row["by_hand"].split()
        remarks = [
            "Marked by hand." if by_hand else marks.reasons.get(name, ""),
            row.get(f"{name} comment", ""),
        ]
        parts.append(
            f"<tr><td>{name}<td>{row[name] or 'to be marked'}<td>{question.points:g}"
            f"<td>{escape(' '.join(remarks).strip())}"
        )
    if row["adjustment"]:
        parts.append(f"<tr><td>Adjustment<td>{row['adjustment']}<td><td>")
    parts.append("</table>")
    if marks.notebook:
        parts.append("<hr><p>Your notebook follows, as it ran for marking.</p>")
        tests = {q.cell for q in assignment.questions if not q.written}
        locked = {
            c.id: c.source for c in assignment.handout.cells if utils.is_locked(c)
        }
        parts += [
            _cell(NotebookNode(cell, source=locked.get(cell.id, cell.source)))
            for cell in marks.notebook.cells
            if cell.id not in tests
        ]
    title = f"Feedback on {assignment.name}: {submission.name}"
    return _PAGE.format(title=escape(title), body="\n".join(parts))


def written_page(assignment: Assignment, submissions: list[Submission]) -> str:
    """Each written question with its rubric and model answer, then everyone's answer."""
    cells = assignment.source.cells
    places = {cell.id: place for place, cell in enumerate(cells)}
    parts = []
    for question in assignment.questions:
        if not question.written:
            continue
        place = places[question.cell]
        parts += [
            f"<h2>Column {question.name}, out of {question.points:g}</h2>",
            _MARKDOWN.render(cells[place - 1].source),
            "<h3>Model answer, for the practice numbers</h3>",
            _MARKDOWN.render(cells[place].source),
        ]
        for submission in submissions:
            if answer := submission.work.written.get(question.cell):
                parts.append(
                    f'<h3><a href="feedback/{submission.key}.html#{question.cell}">'
                    f"{escape(submission.name)}</a></h3>"
                    f'<div class="answer">{_MARKDOWN.render(answer)}</div>'
                )
    title = f"Written answers to {assignment.name} (not for students)"
    return _PAGE.format(title=escape(title), body="\n".join(parts))


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        kind = "answer" if utils.is_solution(cell) else "text"
        return (
            f'<div id="{cell.id}" class="{kind}">{_MARKDOWN.render(cell.source)}</div>'
        )
    code = f'<pre id="{cell.id}" class="code" title="{cell.id}">{escape(cell.source)}</pre>'
    return code + "".join(map(_output, cell.outputs[:50]))


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if picture := data.get("image/png"):
        source = f"data:image/png;base64,{escape(picture)}"
        return f'<img alt="A figure drawn by the cell above" src="{source}">'
    if text := data.get("text/markdown"):
        return _MARKDOWN.render(text)
    if output.output_type == "error":  # a traceback could quote a hidden test
        text = f"{output.ename}: {output.evalue}"
    else:
        text = output.get("text") or data.get("text/plain", "")
    plain = re.sub(r"\x1b\[[\d;]*m", "", text)
    return f"<pre>{escape(plain[:5000])}{' ...' * (len(plain) > 5000)}</pre>"
