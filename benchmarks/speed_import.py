"""A million rows of life data: the importer against the csv module and `float` alone."""

import csv
import io
import multiprocessing
import resource
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import best_times, report
from reliverdict.files import read_life_data, read_outcomes
from reliverdict.schemas.imports import LifeDataImportOptions, OutcomesImportOptions

ROWS = 1_000_000


def life_file(line: str, header: str) -> bytes:
    generator = np.random.default_rng(1)
    times = (1000 * generator.weibull(1.8, ROWS)).tolist()
    states = generator.choice(["F", "S"], ROWS).tolist()
    rows = zip(range(ROWS), times, states, strict=True)
    lines = (line.format(unit=unit, time=time, state=state) for unit, time, state in rows)
    return "\n".join([header, *lines]).encode()


def plain_file() -> bytes:
    return life_file("{time:.2f},{state}", "time,status")


def convert_with_csv(
    content: bytes, separator: str = ",", first: int = 0, number: Callable[[str], float] = float
) -> tuple[list[float], list[float]]:
    """The least that any reader must do, told the layout and checking nothing."""
    rows = csv.reader(io.StringIO(content.decode(), newline=""), delimiter=separator)
    next(rows)
    failures: list[float] = []
    survivors: list[float] = []
    for row in rows:
        (failures if row[first + 1] == "F" else survivors).append(number(row[first]))
    return failures, survivors


def count_with_csv(content: bytes) -> int:
    rows = csv.reader(io.StringIO(content.decode(), newline=""))
    next(rows)
    return sum(int(row[1]) for row in rows)


def import_as_json(content: bytes) -> str:
    """All that the service's worker does, the answer's JSON included."""
    return read_life_data(content, LifeDataImportOptions(), max_unpacked_bytes=0).model_dump_json()


def peak_megabytes(content: bytes) -> float:
    import_as_json(content)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def compare(what: str, ours: Callable[[], object], baseline: Callable[[], object]) -> None:
    times = best_times({"ours": ours, "csv": baseline}, rounds=3)
    report(f"{what}, times the csv module", times["ours"] / times["csv"], at_most=3)


def main() -> None:
    plain = plain_file()
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        memory = fresh.apply(peak_megabytes, (plain,))
    report("Import a million rows of life data, peak MB", memory, at_most=1000)
    compare(
        "Import a million rows of life data",
        partial(import_as_json, plain),
        partial(convert_with_csv, plain),
    )
    german = life_file("SN{unit};{time:.2f};{state};Rig 4", "Serial;Hours;State;Remarks")
    german = german.replace(b".", b",")
    compare(
        "The same with decimal commas and two more columns",
        partial(import_as_json, german),
        partial(convert_with_csv, german, ";", 1, lambda cell: float(cell.replace(",", "."))),
    )
    trials = life_file("{unit},{state}", "trial,failed").replace(b"F", b"1").replace(b"S", b"0")
    compare(
        "Import a million outcomes",
        partial(read_outcomes, trials, OutcomesImportOptions(), 0),
        partial(count_with_csv, trials),
    )


if __name__ == "__main__":
    main()
