name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      # Ubuntu lets only root make the network namespace that ESPHome's tests run in.
      - run: sudo --preserve-env=PATH .ci/run
