"""Read a download into memory, looking inside zip files. Nothing is written."""

import io
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO

MAX_FILE_MB = 50
MAX_TOTAL_MB = 2000
MAX_ZIP_DEPTH = 3
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
# In order: damaged (three ways), encrypted or compressed by an unknown method, unreadable.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)


@dataclass(frozen=True)
class File:
    """A file's place in the download, with its bytes or the reason for having none."""

    parts: tuple[str, ...]
    modified: tuple[int, ...]
    data: bytes = b""
    problem: str = ""

    @property
    def path(self) -> str:
        return "/".join(self.parts)


def read_files(download: Path) -> list[File]:
    """Every file in a folder or zip file, apart from hidden and system files."""
    if not download.exists():
        raise ValueError(f"{download} does not exist; give a folder or a zip file")
    files, size = [], 0
    for file in _download(download):
        files.append(file)
        if (size := size + len(file.data)) > MAX_TOTAL_MB * 1e6:
            raise ValueError(
                f"{download} holds over {MAX_TOTAL_MB} MB; mark it in several parts"
            )
    if not files:
        raise ValueError(f"{download} holds no files to mark")
    return sorted(files, key=lambda file: file.parts)


def _download(download: Path) -> Iterator[File]:
    if download.is_file() and download.suffix.lower() == ".zip":
        try:
            with zipfile.ZipFile(download) as archive:
                yield from _members(archive, (), depth=1)
        except _UNREADABLE as error:
            raise ValueError(
                f"{download} cannot be opened ({error}); download it again"
            ) from error
        return
    folder = download if download.is_dir() else download.parent
    for path in download.rglob("*") if download.is_dir() else [download]:
        if path.is_file():
            when = datetime.fromtimestamp(path.stat().st_mtime).timetuple()[:6]
            parts = path.relative_to(folder).parts
            yield from _read(parts, when, partial(_open, path), depth=0)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _members(
    archive: zipfile.ZipFile, parts: tuple[str, ...], depth: int
) -> Iterator[File]:
    for member in archive.infolist():
        inner = _member_name(member).replace("\\", "/").split("/")
        if inner[-1]:
            path = (*parts, *(part for part in inner if part.strip(".")))
            yield from _read(
                path, member.date_time, partial(archive.open, member), depth
            )


def _member_name(member: zipfile.ZipInfo) -> str:
    """Some zip programs store UTF-8 names without setting the flag that says so."""
    if member.flag_bits & 0x800:
        return member.filename
    try:
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename


def _read(
    parts: tuple[str, ...],
    modified: tuple[int, ...],
    open_file: Callable[[], IO[bytes]],
    depth: int,
) -> Iterator[File]:
    if not parts or any(
        part.startswith((".", "~$")) or part.lower() in _CLUTTER for part in parts
    ):
        return
    parts = tuple(
        unicodedata.normalize("NFC", part.encode(errors="replace").decode())
        for part in parts
    )
    is_zip = parts[-1].lower().endswith(".zip")
    try:
        with open_file() as stream:
            if is_zip and depth < MAX_ZIP_DEPTH:
                # A zip file on disk may be the whole class's, so only its members are limited.
                inner = io.BytesIO(_limited(stream)) if depth else stream
                with zipfile.ZipFile(inner) as archive:
                    if not archive.namelist():
                        raise OSError("it is empty")
                    yield from _members(archive, parts, depth + 1)
            else:
                yield File(parts, modified, _limited(stream))
    except _UNREADABLE as error:
        yield File(parts, modified, problem=f"cannot be read: {error}")


def _limited(stream: IO[bytes]) -> bytes:
    data = stream.read(MAX_FILE_MB * 10**6 + 1)
    if len(data) > MAX_FILE_MB * 10**6:
        raise OSError(f"it is larger than {MAX_FILE_MB} MB")
    return data
