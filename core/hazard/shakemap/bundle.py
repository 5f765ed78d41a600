"""Files that belong together, whether still in their zip or unpacked side by side."""

from __future__ import annotations

from pathlib import Path, PurePosixPath

from ...base.errors import InputError
from ...files import archives


class Bundle:
    """Files are asked for by their own name in lower case, whatever folder they are in."""

    def __init__(self, path: Path, zipped: bool) -> None:
        self.name = path.name
        self.container = path.name if zipped else path.absolute().parent.name
        self._path, self._zipped = path, zipped
        self._members: dict[str, list[str]] = {}
        names = archives.members(path) if zipped else [file.name for file in path.parent.iterdir()]
        for member in names:
            self._members.setdefault(PurePosixPath(member).name.lower(), []).append(member)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def ending(self, *endings: str) -> list[str]:
        """The names of the files with any of these endings, sorted."""
        return sorted(name for name in self._members if name.endswith(endings))

    def label(self, name: str) -> str:
        """What messages call the file."""
        return f"{name} in {self.name}" if self._zipped else name

    def read(self, name: str) -> bytes:
        if name not in self:
            raise InputError(f"{self.name} needs {name}, which is missing. Download it again.")
        if len(self._members[name]) > 1:
            raise InputError(f"{self.name} holds more than one {name}. Unpack it and choose one.")
        (member,) = self._members[name]
        if self._zipped:
            return archives.read_member(self._path, member)
        return archives.read_bytes(self._path.with_name(member))
