"""Writing policy files that people can read and edit."""

import json
import textwrap
from collections.abc import Mapping
from pathlib import Path

from hireflow.cli.output import printable, warn


def comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), 96, break_on_hyphens=False)]


def _literal(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return json.dumps(value, ensure_ascii=False)


def entries(table: Mapping[str, object], notes: Mapping[str, str]) -> list[str]:
    """Return a table's lines of TOML, each below its note if it has one."""
    lines = []
    for key, value in table.items():
        if key in notes:
            lines += ["", *comment(notes[key])]
        lines.append(f"{key} = {_literal(value)}")
    return lines


def save(path: str, text: str) -> None:
    """Write a policy. A file that it replaces may hold someone's edits, so that is kept."""
    from hireflow.files.disk import read_bytes, replacing, write_text

    if Path(path).is_file() and (old := read_bytes(Path(path))) not in (b"", text.encode()):
        backup, number = f"{path}.bak", 1
        while Path(backup).exists():
            number += 1
            backup = f"{path}.bak{number}"
        with replacing(backup) as stream:
            stream.write(old)
        warn(f"{path} existed; its old contents are now in {backup}.")
    write_text(path, text)
