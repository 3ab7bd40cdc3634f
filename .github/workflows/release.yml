name: Release
on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]
permissions:
  contents: write
concurrency: release
jobs:
  release:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # scripts/test-machine upgrades from the last release.
      - name: The tag names this version
        run: test "$GITHUB_REF_NAME" = "v$(scripts/version)"
      - run: sudo scripts/release
      - run: sudo scripts/test-machine
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --notes "" build/release/trixie/{dell2mqtt_*,SHA256SUMS}
        env:
          GH_TOKEN: ${{ github.token }}
      - run: scripts/publish-addon origin
