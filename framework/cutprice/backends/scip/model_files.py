"""A model as an LP or MPS file, by SCIP's writers."""

from __future__ import annotations

import itertools
import os
import tempfile
from pathlib import Path

import numpy as np

from cutprice.ground.errors import UsageError
from cutprice.io import require_writable, write_atomically
from cutprice.search.bcp.root_lp import NamedProgram


def require_model_path(path: str | os.PathLike[str]) -> None:
    """Raise UsageError now if `write_model` would fail later."""
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise UsageError(f"cannot write the model to {path}: its name must end in .lp or .mps")
    require_writable(path)


def write_model(named: NamedProgram, path: str | os.PathLike[str]) -> None:
    """Raises UsageError."""
    from pyscipopt import quicksum

    from cutprice.backends.scip.models import quiet_model

    program, rows = named.program, named.program.rows
    if np.abs(np.append(program.cost, rows.values)).max(initial=0.0) >= 1e20:
        raise UsageError(f"cannot write the model to {path}: its format takes 1e20 for infinity")
    bounds = np.clip([program.lower, program.upper], -1e20, 1e20).tolist()
    kinds = np.where(program.integer, "I", "C").tolist()
    sides = np.clip([rows.lower, rows.upper], -1e20, 1e20).T.tolist()
    entries = zip(rows.indices.tolist(), rows.values.tolist(), strict=True)
    with quiet_model() as model, tempfile.TemporaryDirectory() as folder:
        model.setProbName(named.name)
        details = zip(named.variables, kinds, *bounds, program.cost.tolist(), strict=True)
        handles = list(itertools.starmap(model.addVar, details))
        model.addObjoffset(named.offset)
        if named.maximise:
            model.setMaximize()
        for name, length, (low, high) in zip(named.rows, np.diff(rows.indptr), sides, strict=True):
            total = quicksum(value * handles[k] for k, value in itertools.islice(entries, length))
            model.addCons(low <= (total <= high), name)
        scratch = Path(folder, "model" + Path(path).suffix.lower())
        model.writeProblem(str(scratch), verbose=False)
        write_atomically(path, scratch.read_bytes())
