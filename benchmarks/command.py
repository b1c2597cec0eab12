"""The whole `allocate` command in a new process, and its workbook in LibreOffice."""

import csv
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl

from benchmarks.lists import RAF_BACKORDERS, PartsList, raf, real_data
from benchmarks.measuring import Row, Rows, Stopwatch, UnavailableError, agreement, python, require
from benchmarks.solver import DEMANDS
from fleetready.spares import BackorderLimit

# Without this, LibreOffice shows the cached values and calculates nothing.
_RECALCULATE_ON_LOAD = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>'
)
_UNROUNDED_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false"


def workbook(watch: Stopwatch) -> Rows:
    with TemporaryDirectory() as folder:
        solved = Path(folder, "solved.xlsx")
        command = _allocate(real_data("raf_5000_items.csv"), RAF_BACKORDERS, "poisson", solved)
        (ours,) = watch.processes(command)
        sheets = _filled_cells(solved)

        def write_plainly() -> None:
            book = openpyxl.Workbook(write_only=True)
            for rows in sheets:
                sheet = book.create_sheet()
                for row in rows:
                    sheet.append(row)
            book.save(Path(folder, "plain.xlsx"))

        theirs = watch.best(write_plainly)
    cost = raf().allocate(BackorderLimit(RAF_BACKORDERS)).plan.cost
    answers = require(any(cost in row for row in sheets[0]), "it holds the solver's cost")
    cells = sum(len(row) for rows in sheets for row in rows)
    work, beside = "RAF file in, solved workbook out", f"openpyxl, write-only, {cells:,} cells"
    yield Row(work, beside, ours.seconds, theirs.seconds, answers, within=3)


def scaling(watch: Stopwatch) -> Rows:
    lists = raf().resized(50_000), raf()
    for demand in DEMANDS:
        with TemporaryDirectory() as folder:
            runs = watch.processes(*(_allocate_list(one, demand, Path(folder)) for one in lists))
        for listed, run in zip(lists, runs, strict=True):
            best = listed.allocate(BackorderLimit(listed.usual_backorders), demand=demand)
            answers = require(f"{best.plan.cost:,.2f}" in run.output, "both give the solver's cost")
        long, short = runs
        work, beside = f"Whole command, 50,000 parts, {demand}", "5,000 parts"
        yield Row(work, beside, long.seconds, short.seconds, answers, within=12)
        work, peak = f"{work}: memory", long.peak_bytes
        yield Row(work, beside, peak, short.peak_bytes, "", within=12, in_bytes=True)
        yield Row(work, "1 GB", peak, 1e9, "", within=1, in_bytes=True)


def recalculation(watch: Stopwatch) -> Rows:
    if not (office := shutil.which("soffice")):
        raise UnavailableError("LibreOffice (soffice) is not installed")
    lists = [raf().resized(size) for size in (5000, 500, 10)]
    for demand in DEMANDS:
        with TemporaryDirectory() as name:
            folder = Path(name)
            settings = folder / "profile" / "user" / "registrymodifications.xcu"
            settings.parent.mkdir(parents=True)
            settings.write_text(_RECALCULATE_ON_LOAD, encoding="utf-8")
            for listed in lists:
                watch.process(_allocate_list(listed, demand, folder))
            books = [_workbook_of(listed, folder) for listed in lists]
            convert = [office, f"-env:UserInstallation={settings.parents[1].as_uri()}"]
            convert += ["--headless", "--convert-to", _UNROUNDED_CSV, "--outdir", name]
            long, short, least = watch.processes(*([*convert, str(book)] for book in books))
            found = [_backorders_shown(book.with_suffix(".csv")) for book in books]
        goals = [(listed, BackorderLimit(listed.usual_backorders)) for listed in lists]
        wanted = [listed.allocate(goal, demand=demand).plan.backorders for listed, goal in goals]
        answers = f"backorders {agreement(found, wanted, 1e-9)}"
        work = f"LibreOffice starts, opens and recalculates 5,000 parts, {demand}"
        yield Row(work, "500 parts", long.seconds, short.seconds, answers, within=12)
        # A cost that grew with the square of the rows would make this 100.
        net = long.seconds - least.seconds, short.seconds - least.seconds
        if net[1] > 0:
            yield Row("The same, less the time for 10 parts", "500 parts", *net, "", within=20)


def _allocate(source: Path, backorders: float, demand: str, output: Path) -> list[str | Path]:
    flags = f"--supply one-for-one --backorders {backorders} --demand {demand} --lang en".split()
    main = "from fleetready_addin._cli import main; main()"
    return python(main, "allocate", source, *flags, "-o", output)


def _allocate_list(listed: PartsList, demand: str, folder: Path) -> list[str | Path]:
    source = listed.write(folder / f"{listed.price.size} parts.csv")
    return _allocate(source, listed.usual_backorders, demand, _workbook_of(listed, folder))


def _workbook_of(listed: PartsList, folder: Path) -> Path:
    return folder / f"{listed.price.size} solved.xlsx"


def _filled_cells(path: Path) -> list[list[list[object]]]:
    """Each sheet's rows of values, without the cells that are blank or show nothing."""
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    sheets: list[list[list[object]]] = [
        [[cell for cell in row if cell not in (None, "")] for row in sheet.values]
        for sheet in book.worksheets
    ]
    book.close()
    return sheets


def _backorders_shown(summary: Path) -> float:
    with summary.open(encoding="utf-8", newline="") as file:
        return next(float(row[1]) for row in csv.reader(file) if row[0] == "Expected backorders")
