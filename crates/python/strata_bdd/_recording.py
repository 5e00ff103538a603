"""The file of a trace that is being recorded."""

import gzip
import os
import zlib
from pathlib import Path

from strata_bdd import _native


def may_replace(path: Path) -> bool:
    """Whether at most an earlier trace would be lost. `Recording` itself refuses a folder."""
    if not path.exists() or path.is_dir():
        return True
    try:
        if not path.is_file():
            return False
        with gzip.open(path) if path.suffix == ".gz" else open(path, "rb") as file:
            return file.read(7) in (b"", b"MODULE ")
    except (OSError, EOFError, zlib.error):
        return False


class Recording:
    """Records the calls of all managers that this process makes from now on."""

    def __init__(self, path: Path) -> None:
        self._shown = path
        # The script may change its working directory.
        self._path = path.absolute()
        self._process: int | None = os.getpid()
        _native.start_trace(self._path)
        os.register_at_fork(after_in_child=_native.abandon_trace)

    def finish(self) -> str | None:
        """Writes the file whole or not at all, and returns a line for the user.

        A second call does nothing, and so does a call in a forked process.
        """
        if self._process != os.getpid():
            return None
        self._process = None
        partial = self._path.with_name(f".{self._path.name}.{os.getpid()}")
        is_gzipped = self._path.suffix == ".gz"
        try:
            with gzip.open(partial, "wb", 1) if is_gzipped else open(partial, "wb") as file:
                calls = _native.finish_trace(file)
            if calls:
                partial.replace(self._path)
        finally:
            partial.unlink(missing_ok=True)
        if not calls:
            return f"warning: {self._shown} was not written, since no call of `dd.cudd` was made"
        return f"Recorded {calls:,} calls. Next: bench replay {self._shown} --backend all"
