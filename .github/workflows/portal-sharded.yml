# For a catalog too large for one runner. To use it, give it the triggers of portal.yml and delete that file.
name: Portal, in shards

on:
  workflow_dispatch:

permissions: {}

concurrency:
  group: portal-${{ github.ref }}

jobs:
  check:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          lfs: true
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: npm ci --omit=dev --ignore-scripts
      - uses: actions/cache@v6
        with:
          path: .datashelf-cache
          key: shard-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: shard-${{ matrix.shard }}-
      # Exit code 1 means a bad package. That fails a pull request; otherwise it gets a page like any other.
      - name: Check this share of the catalog
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          GITHUB_TOKEN: ${{ secrets.DATA_TOKEN || github.token }}
        run: node bin/datashelf.js validate --shard "$SHARD" || { [ "$?" -eq 1 ] && [ "$GITHUB_EVENT_NAME" != pull_request ]; }
      - uses: actions/upload-artifact@v4
        if: github.event_name != 'pull_request'
        with:
          name: cache-${{ matrix.shard }}
          path: .datashelf-cache
          include-hidden-files: true
          overwrite: true
          retention-days: 1

  build:
    if: github.event_name != 'pull_request'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          lfs: true
      - uses: actions/download-artifact@v4
        with:
          pattern: cache-*
          path: .datashelf-cache
          merge-multiple: true
      # The shards know nothing of the history, so this job keeps the digests of rows.
      - uses: actions/cache@v6
        with:
          path: .datashelf-cache/v1/history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: history-
      # What a token opens is in no artifact, so that alone is fetched again.
      - uses: ./
        with:
          command: build
          cache: "false"
          args: --prefer-cache
          token: ${{ secrets.DATA_TOKEN }}

  deploy:
    if: github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
