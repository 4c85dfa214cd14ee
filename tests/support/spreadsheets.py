"""Exported workbooks, and LibreOffice's recalculation of them."""

import io
import re
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from aoe_engine.exhibit.terms import cells_in
from aoe_engine.export import workbook
from aoe_engine.export.binder import Binder
from aoe_engine.export.native_charts import CHART_DATA
from aoe_engine.export.options import ExportOptions
from aoe_engine.export.placement import plan_worksheets
from aoe_engine.export.steps import STEPS
from tests.support.programs import required

_STORED_VALUE = re.compile(r"(?<=</f>)<v>[^<]*</v>")


class Exported:
    """A project's workbook, with the place of each of the engine's cells in it."""

    def __init__(self, project, **options):
        self.binder = Binder(project, lambda _share: None, ExportOptions(**options))
        self.plans = plan_worksheets(self.binder)
        self.sections = [section for plan in self.plans for section in plan.sections]
        self.places = {cell: place for plan in self.sections for cell, place in plan.places.items()}
        self.cells = {at: cell for plan in self.sections for own in plan.cells.values() for at, cell in own.items()}
        """The engine's cell at each place. Unlike `places`, this includes where a cell is shown for a second time."""
        self.sheets = [sheet for section in self.binder.sections for sheet in section.sheets]

    @cached_property
    def content(self):
        return workbook.build(self.binder, lambda _share: None)

    def xml(self, folder):
        """The parts in a folder of the file, such as `charts`, in order and with no namespaces."""
        with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
            names = [name for name in archive.namelist() if re.fullmatch(rf"xl/{folder}/\w+\.xml", name)]
            roots = [ElementTree.fromstring(archive.read(name)) for name in sorted(names, key=lambda n: (len(n), n))]
        for element in (element for root in roots for element in root.iter()):
            element.tag = element.tag.rpartition("}")[2]
        return roots

    def place_of(self, key, segment=0):
        """Where the input with a key such as `weights.report` stands. There must be exactly one such place."""
        owners = (self.binder.project, self.binder.project.segments[segment])
        [place] = [
            place
            for cell, place in self.places.items()
            if cell.block.inputs
            and not cell.block.stands_for
            and any(cell.block.table.exhibit.owner is owner for owner in owners)
            and ".".join(map(str, cell.block.path(cell.row, cell.column) or ())) == key
        ]
        return place

    def without_results(self, typed=None):
        """The file with numbers typed into some places, and with no stored value that a reader could fall back on."""
        parts = {plan.name: f"xl/worksheets/sheet{number}.xml" for number, plan in enumerate(self.plans, 2)}
        stream = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(self.content)) as source, zipfile.ZipFile(stream, "w") as target:
            for name in source.namelist():
                text = _STORED_VALUE.sub("", source.read(name).decode())
                for place, value in (typed or {}).items():
                    if parts[place.worksheet] == name:
                        at = xl_rowcol_to_cell(place.row, place.column)
                        new = f'<c r="{at}">' + ("" if value is None else f"<v>{value!r}</v>") + "</c>"
                        text, count = re.subn(f'<c r="{at}"[^>]*?(/>|>.*?</c>)', new, text)
                        assert count == 1
                target.writestr(name, text)
        return stream.getvalue()


class Values:
    """What the cells of a workbook show. An empty cell and an error both read as ""."""

    def __init__(self, content):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}

    def __getitem__(self, place):
        rows = self.sheets[place.worksheet]
        return rows[place.row][place.column] if place.row < len(rows) and place.column < len(rows[0]) else ""

    @property
    def printed(self):
        """The worksheets that are meant for print: the index and the exhibits."""
        return {name: rows for name, rows in self.sheets.items() if name not in (STEPS, workbook.CHECKS, CHART_DATA)}

    @property
    def texts(self):
        return [
            cell for rows in self.printed.values() for row in rows for cell in row if isinstance(cell, str) and cell
        ]

    @property
    def warnings(self):
        """The distinct texts in the row that each worksheet keeps for the warning."""
        return {rows[3][0].strip() for rows in self.printed.values()}


def libreoffice():
    return required("LibreOffice", "soffice", "libreoffice")


def recalculate(files, folder):
    """By name, the values that LibreOffice works out for each workbook. It is slow to start, so two runs share them."""
    paths = {name: folder / f"{number}.xlsx" for number, name in enumerate(files)}
    for name, path in paths.items():
        path.write_bytes(files[name])
    program, by_size = libreoffice(), sorted(paths.values(), key=lambda path: path.stat().st_size)

    def convert(half):
        profile = f"-env:UserInstallation={(folder / f'profile-{half}').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
        return subprocess.run([*command, *by_size[half::2]], check=False, capture_output=True, text=True, timeout=900)

    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(convert, range(min(2, len(paths)))))
    for half, run in enumerate(runs):
        # LibreOffice can, rarely, fail beside another, for no known cause. A bad workbook fails again when run alone.
        alone = convert(half) if run.returncode else run
        assert alone.returncode == 0, f"LibreOffice failed: {alone.stderr}"
    return {name: Values((folder / "out" / path.name).read_bytes()) for name, path in paths.items()}


def _identity(cell):
    """What identifies a cell across exports. A change can reorder the data checks' findings, so those go by name."""
    table = cell.block.table
    return (table.exhibit.segment, table.key, cell.title) if table.exhibit.key == "checks" else cell.address


def _rests_on_a_rerun(cell, formulas):
    """Whether a cell depends on figures that come from running the review again, which a workbook holds as values.

    A range from the sensitivities does: it follows the reserve, but its width stays that of the export.
    """
    formula = formulas.of(cell)
    is_range = formula and (
        cell.block.name.startswith(("Low estimate", "High estimate")) or cell.block.table.key == "peer.waterfall"
    )
    return cell.block.snapshot or bool(is_range and any(_rests_on_a_rerun(c, formulas) for c in cells_in(formula)))


def disagreements(values, exported, expected=None, only_shared=False):
    """The cells that do not show the engine's figure for the project, or for the changed one that is `expected`.

    `only_shared` passes over the cells that a new export would not show, as those of a weight that has become 0.
    """
    engine = {_identity(cell): cell for cell in (expected or exported).places}
    wrong = []
    for place, cell in exported.cells.items():
        if only_shared and _identity(cell) not in engine:
            continue
        if cell.block.table.exhibit.key == "checks" and _identity(cell) not in engine:
            continue  # after the change it is no longer a finding, so the engine has no such cell
        if expected and not cell.block.snapshot and _rests_on_a_rerun(cell, exported.binder.formulas):
            continue
        is_dropped = cell.row in cell.block.idle_rows and _identity(cell) not in engine  # a weight that is still 0
        own = cell if cell.block.snapshot or is_dropped else engine[_identity(cell)]
        if own.known:
            found = values[place]
            agrees = not isinstance(found, str) and abs(found - own.value) <= 1e-7 + 1e-9 * abs(own.value)
        else:
            agrees = values[place] == ("n/a" if exported.binder.formulas.of(cell) else "")
        if not agrees:
            wrong.append(f"{place.worksheet}, {cell.title}: {values[place]!r}, not {own.value!r}")
    return wrong
