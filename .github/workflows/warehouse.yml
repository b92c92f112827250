# Builds and tests the warehouse on the synthetic sample. For your own data, set HEADWAY_DATA.
# A pull request is built in an environment, and the job's summary shows what it does to the rows.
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
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - run: npm ci && npm link

      # If your target is a server that has production already, leave this step out.
      - name: Build the base branch as production
        if: github.event_name == 'pull_request'
        run: |
          git checkout --quiet HEAD^
          headway run --no-tests --keep-going || echo "::warning::The base branch does not build whole."
          git checkout --quiet "$GITHUB_SHA"

      - name: Use an environment for the pull request
        if: github.event_name == 'pull_request'
        run: echo "HEADWAY_ENV=pr_${{ github.event.number }}" >> "$GITHUB_ENV"

      - id: build
        run: headway run --junit target/junit-run.xml
      - run: headway test --junit target/junit-test.xml

      - name: Show the diff
        if: ${{ !cancelled() && env.HEADWAY_ENV != '' && steps.build.outcome == 'success' }}
        run: headway diff --format markdown >> "$GITHUB_STEP_SUMMARY"

      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: results
          path: |
            target/run_results.json
            target/junit-*.xml
            target/failures/

      - name: Drop the environment
        if: ${{ always() && env.HEADWAY_ENV != '' }}
        continue-on-error: true # A run that fails early makes none.
        run: headway env drop "$HEADWAY_ENV"

  checks:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    timeout-minutes: 90
    steps:
      # The upgrade tests build released commits, so the checkout needs git and the whole history.
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD" && bash .ci/run
