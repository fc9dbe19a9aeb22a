name: Test, build and publish the book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: ubuntu-latest, python: "3.11", target: test}
          - {system: ubuntu-latest, python: "3.13", target: test}
          - {system: macos-latest, python: "3.13", target: test book}
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: make ${{ matrix.target }}

  minimums:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test-minimums

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      # The README's commands. Each is a step, since PowerShell carries on after a failure.
      - run: python -m venv .venv
      - run: .venv\Scripts\python -m pip install -c constraints.txt -r requirements.txt
      - run: .venv\Scripts\jupyter-book build . -W -n --keep-going
      - run: .venv\Scripts\python -m pytest --nbval --nbval-current-env -n 2 --dist loadscope

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install TeX
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends texlive-xetex \
            texlive-latex-recommended texlive-latex-extra texlive-fonts-recommended \
            latexmk fonts-freefont-otf xindy tex-gyre
      - run: make book test-wheel test-browser pdf
      - run: cp _build/latex/isofem.pdf _build/html/
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: [test, minimums, windows, build]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
