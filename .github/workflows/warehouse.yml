# Builds and tests the warehouse on the synthetic sample. For your own data, add --data to both commands.
name: warehouse

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  warehouse:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci && npm link
      - run: headway run
      - run: headway test --junit target/junit.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: |
            target/run_results.json
            target/junit.xml
            target/failures/

  checks:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    timeout-minutes: 90
    steps:
      # The upgrade tests build released commits, so the checkout needs git and the whole history.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD" && bash .ci/run
