"""Zip files that hold no trace of when or where they were made."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO


def write_archive(
    target: Path | IO[bytes], members: Mapping[str, bytes], compression: int = zipfile.ZIP_DEFLATED
) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, compression)
