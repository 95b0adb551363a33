"""Runs every benchmark, or those whose names hold one of the given words, and prints the tables."""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
ONE_CORE = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONPATH": str(HERE.parent)}

for prefix in ("speed", "coverage", "false_safe"):
    for file in sorted(HERE.glob(f"{prefix}_*.py")):
        if any(word in file.stem for word in sys.argv[1:] or [""]):
            print(
                f"\n## {file.stem}\n\n| Measure | Figure | Target | |\n|---|---|---|---|",
                flush=True,
            )
            command = [sys.executable, "-m", f"benchmarks.{file.stem}"]
            subprocess.run(command, env=ONE_CORE | os.environ, check=True)
