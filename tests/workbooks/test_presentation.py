"""What the reader of a printed page depends on."""

from openpyxl.utils import range_boundaries
from pytest import approx

from support.workbooks import Workbook, answer, succeed, written

HEADINGS = "part,demand_rate,period,price\n"


def test_a_report_prints_every_part_and_says_where_it_stops(tmp_path):
    parts = written(tmp_path / "p.csv", HEADINGS + "".join(f"P{n},1,1,5\n" for n in range(30)))
    succeed("protect", parts, "-o", tmp_path / "out.xlsx")
    cells = Workbook(tmp_path / "out.xlsx").cells("parts_part")
    sheet = cells[0].parent
    last = range_boundaries(sheet.print_area.partition("!")[2])[3]
    assert cells[29].row < last < cells[-1].row
    assert str(last) in sheet.oddFooter.right.text


def test_a_blank_template_prints_all_that_may_be_typed(tmp_path):
    succeed("new", "allocation", "--blank", "-o", tmp_path / "new.xlsx")
    cells = Workbook(tmp_path / "new.xlsx").cells("parts_part")
    assert range_boundaries(cells[0].parent.print_area.partition("!")[2])[3] >= cells[-1].row


def test_the_curve_reaches_a_plan_beyond_its_usual_end(tmp_path):
    parts = written(tmp_path / "p.csv", HEADINGS + "a,1,1,10\nb,3,1,50\n")
    record = answer("allocate", parts, "--target", 0.9999999, "-o", tmp_path / "out.xlsx")
    book = Workbook(tmp_path / "out.xlsx")
    assert book.filled("curve_cost")[-1] == record["cost"]
    assert book.filled("curve_availability")[-1] == approx(record["availability"], abs=1e-12)


def test_a_long_list_is_told_how_many_parts_will_run_out(tmp_path):
    parts = written(tmp_path / "p.csv", HEADINGS + "".join(f"P{n},1,1,5\n" for n in range(300)))
    # With a mean of 1, three spares fall short 1 - (8/3)/e = 1.9% of the time.
    assert "about 6 of the 300 parts" in " ".join(succeed("protect", parts).split())


def test_units_are_listed_in_counting_order(tmp_path):
    rows = "".join(f"Unit {number},a,1,1,5\n" for number in (10, 2, 1))
    units = written(tmp_path / "units.csv", "unit," + HEADINGS + rows)
    succeed("new", "protection", "--for", units, "-o", tmp_path / "returns")
    listed = answer("rollup", tmp_path / "returns")["protection"]["units"]
    assert [row["unit"] for row in listed] == ["Unit 1", "Unit 2", "Unit 10"]
