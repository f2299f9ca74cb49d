name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest]
        python: ["3.11", "3.12", "3.13", "3.14"]
        include:
          - { os: macos-latest, python: "3.13" }
          - { os: windows-latest, python: "3.13" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      # Compiled kernels are stored under a digest of their code, so an old cache is never wrong.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/modo
          key: kernels-${{ matrix.os }}-${{ matrix.python }}-${{ github.sha }}
          restore-keys: kernels-${{ matrix.os }}-${{ matrix.python }}-
      - run: python reproduce test
      - run: python reproduce --config scale=quick

  site:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: pip install -c constraints.txt -e ".[headless,test,browser]"
      - run: playwright install --with-deps chromium
      - run: pytest tests/workflow/browse_site.py
