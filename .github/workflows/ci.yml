name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 17 }
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends r-base-core wine64
      # With a display, the suite inside the extension host runs in desktop VS Code.
      - run: xvfb-run -a .ci/run

  # The browser and interop suites need Linux.
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: npm run package
      - run: npx vitest run test/e2e/host test/core/media test/core/table test/core/storage test/protocol test/webview
      - if: runner.os == 'Windows'
        run: npx vitest run --project unit --project windows
      - run: npm run test:install
