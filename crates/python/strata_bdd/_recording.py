"""The file of a trace that is being recorded."""

import gzip
import os
from pathlib import Path

from strata_bdd import _native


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
            partial.replace(self._path)
        finally:
            partial.unlink(missing_ok=True)
        if not calls:
            return f"warning: {self._shown} is empty, since the script made no call of `dd.cudd`"
        return f"Recorded {calls:,} calls. Next: bench replay {self._shown} --backend all"
