import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
SPEC = HERE.parents[1] / "openapi/openapi.json"


def test_types_generated_from_the_spec_compile_and_narrow_by_kind(tmp_path):
    for name in ("package.json", "usage.ts"):
        shutil.copy(HERE / name, tmp_path)
    for step in (
        ["npm", "install", "--no-audit", "--no-fund", "--ignore-scripts"],
        ["npx", "openapi-typescript", SPEC, "--default-non-nullable=false", "-o", "api.ts"],
        ["npx", "tsc", "--strict", "--noEmit", "--module", "nodenext", "usage.ts"],
    ):
        done = subprocess.run(step, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
