"""A real scheduler and worker processes on loopback, started as a user would."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[3]
LOOPBACK = "127.0.0.1"
# Workers get the code of the plugins, and a folder of their own.
PATH = os.pathsep.join(map(str, (ROOT, *ROOT.glob("docs/examples/*"))))


class DaskCluster:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        listing = folder / "scheduler.json"
        flags = ["--port", "0", "--scheduler-file", str(listing)]
        self.scheduler = self._start("scheduler", *flags)
        try:
            self.address = wait_for(lambda: json.loads(listing.read_text())["address"])
        except BaseException:
            self.close()
            raise

    def add_worker(self):
        self.workers.append(self._start("worker", self.address, "--nthreads", "1", "--no-nanny"))

    def close(self):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

    def _start(self, *arguments):
        private = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *private],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": PATH},
            stderr=subprocess.DEVNULL,
        )


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if answer := condition():
                return answer
        except (OSError, ValueError):
            pass
        time.sleep(0.02)
    raise TimeoutError
