"""`peakhour init`: a claims file to start from."""

import sys
from importlib.resources import files
from pathlib import Path


def init(path: Path) -> int:
    path = path if path.suffix else path.with_name(f"{path.name or 'draft'}.toml")
    try:
        with path.open("xb") as file:
            file.write(files("peakhour").joinpath("starter.toml").read_bytes())
    except OSError as error:
        print(f"peakhour: cannot write {path}: {error.strerror}. Nothing was changed.", file=sys.stderr)
        return 2
    print(f"Wrote {path}. Judge it with: peakhour verify {path}")
    return 0
