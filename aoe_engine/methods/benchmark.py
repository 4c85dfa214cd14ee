"""The benchmark method: the reserve is a typed percentage of unpaid losses."""

from __future__ import annotations

from aoe_engine.exhibit.block import Inputs
from aoe_engine.exhibit.formats import RATIO
from aoe_engine.exhibit.gaps import lacking
from aoe_engine.exhibit.needs import require
from aoe_engine.methods.amounts import split
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import LOSSES, Indication, Method, Work


def run(work: Work) -> Indication:
    book = work.book
    table = work.exhibit.figures("reserve", "Reserve")
    table.option("Source of the benchmark", "benchmark", "source")
    ratio = table.add(
        "benchmark_ratio", "Benchmark ratio", None, RATIO, inputs=Inputs.at(book.segment, "benchmark", "ratio")
    )
    ratio.about = "For scale: AOE was 5.2% of the US industry's unpaid losses and expenses at the end of 2008."
    base = Base(work, table)
    unpaid = table.add(base.unpaid.key, base.unpaid.name, base.unpaid, book.money)
    require(lacking(ratio, "A benchmark percentage of unpaid losses"), base.lacks_unpaid())
    work.ratios.append(ratio)
    work.drivers = {"losses_paid": 1.0}
    return split(
        work, table.add("reserve", "Reserve", ratio * unpaid, book.money, strong=True), lambda: base.unpaid_by_origin
    )


METHOD = Method(
    id="benchmark",
    name="Benchmark",
    summary="A typed percentage of unpaid losses, from the industry or from peers.",
    assumes="The client's mix of business, claim department and accounting are like the benchmark's.",
    misleads={"negative_ibnr": "Any shortfall in the loss reserves passes straight into this one."},
    run=run,
    triangles=LOSSES,
    is_ratio_of_balances=True,
)
