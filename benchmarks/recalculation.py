"""A solved workbook's formulas in LibreOffice, timed from within by a macro."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.command import allocate_list, workbook_of
from benchmarks.lists import raf
from benchmarks.measuring import Row, Rows, Stopwatch, UnavailableError, agreement
from benchmarks.solver import DEMANDS
from fleetready.spares import BackorderLimit

# It writes the milliseconds of the quickest of five full recalculations, and the total they give.
_MACRO = """<script:module xmlns:script="http://openoffice.org/2000/script"
 script:name="Module1" script:language="StarBasic">
Sub Main(path)
    Dim hidden(0) As New com.sun.star.beans.PropertyValue
    hidden(0).Name = "Hidden" : hidden(0).Value = True
    book = StarDesktop.loadComponentFromURL(ConvertToURL(path), "_blank", 0, hidden())
    quickest = 1E9
    For turn = 1 To 5
        started = GetSystemTicks()
        book.calculateAll()
        taken = GetSystemTicks() - started
        If quickest > taken Then quickest = taken
    Next
    total = book.NamedRanges.getByName("plan_backorders").ReferredCells.getCellByPosition(0, 0)
    Open path + ".txt" For Output As #1
    Print #1, Str(quickest) + " " + Str(total.Value)
    Close #1
    book.close(True)
    StarDesktop.terminate()
End Sub
</script:module>"""


def recalculation(watch: Stopwatch) -> Rows:
    if not (program := shutil.which("soffice")):
        raise UnavailableError("LibreOffice (soffice) is not installed")
    lists = raf(), raf().resized(500)
    with TemporaryDirectory() as name:
        folder = Path(name)
        office = [program, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
        watch.process([*office, "--terminate_after_init"])
        (folder / "profile/user/basic/Standard/Module1.xba").write_text(_MACRO, encoding="utf-8")
        for demand in DEMANDS:
            seconds, found, wanted = [], [], []
            for listed in lists:
                book = workbook_of(listed, folder)
                watch.process(allocate_list(listed, demand, folder))
                watch.process([*office, f'macro:///Standard.Module1.Main("{book}")'])
                taken, total = Path(f"{book}.txt").read_text(encoding="utf-8").split()
                seconds.append(float(taken) / 1000)
                found.append(float(total))
                best = listed.allocate(BackorderLimit(listed.usual_backorders), demand=demand)
                wanted.append(best.plan.backorders)
            work = f"LibreOffice recalculates 5,000 parts, {demand}"
            answers = f"backorders {agreement(found, wanted, 1e-9)}"
            # A cost that grew with the square of the rows would make the ratio 100.
            yield Row(work, "500 parts", seconds[0], seconds[1], answers, within=20)
