import compileall
import importlib
import io
import re
import subprocess
import sys

from tests.support.servers import eventually
from tests.support.spec import SPEC_FILE


def test_a_client_generated_from_the_spec_runs_a_study_and_a_run(api, tmp_path, monkeypatch):
    config = SPEC_FILE.with_name("python-client.yml").read_text()
    (tmp_path / "config.yml").write_text(config + "post_hooks: []")
    options = ["--path", SPEC_FILE, "--meta", "none", "--output-path", "generated"]
    options += ["--config", "config.yml"]
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Unable to" not in done.stderr
    assert re.findall(r"WARNING.*\s+(.*)", done.stderr) == ["Unsupported content type text/csv"] * 2
    assert compileall.compile_dir(tmp_path / "generated", quiet=1)

    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("generated.models")
    with importlib.import_module("generated").Client(api.url) as client:

        def call(operation, *path, **body):
            module = importlib.import_module(f"generated.api.{operation}")
            return module.sync(*path, client=client, **body)

        study = call("studies.create_study", body=models.StudyRequest(critical_probability=0.01))
        batch = models.BatchRequest(trials=900, failures=0)
        receipt = call("studies.add_batch", study.id, body=batch)
        assert receipt.study.verdict is models.Verdict.SAFE
        assert isinstance(receipt.study.evidence, models.AnytimeEvidence)

        refused = call(
            "studies.add_batch", study.id, body=models.BatchRequest(trials=1, failures=2)
        )
        assert refused.errors[0].pointer == "/failures"

        file = importlib.import_module("generated.types").File(io.BytesIO(b"result\npass\nfail\n"))
        assert call("imports.import_outcomes", body=file).failures == 1

        test = models.BinomialTestRequest(trials=299, failures=0, critical_probability=0.01)
        request = models.BinomialTestRunRequest(kind="binomial-test", input_=test)
        run = call("runs.create_run", body=request)
        result = eventually(lambda: call("runs.get_run", run.id).result)
        assert isinstance(result, models.BinomialTestResult)
        assert result.verdict is models.Verdict.SAFE
