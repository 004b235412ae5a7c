"""Print the oldest version of each dependency that pyproject.toml allows, as pip's constraints."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = [names for extra, names in project["optional-dependencies"].items() if extra != "dev"]
for requirement in [name for names in (project["dependencies"], *extras) for name in names]:
    name, floor = re.match(r"[\w.-]+", requirement)[0], re.search(r">=\s*([\w.]+)", requirement)
    if floor:
        print(f"{name}=={floor[1]}")
    elif name != project["name"]:
        raise SystemExit(f"pyproject.toml gives no oldest version for {requirement}")
