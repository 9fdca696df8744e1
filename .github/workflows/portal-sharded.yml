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
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: npm ci --omit=dev --ignore-scripts
      - uses: actions/cache@v6
        with:
          path: .datashelf-cache
          key: shard-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: shard-${{ matrix.shard }}-
      # Exit code 1 means a bad package, which gets a page like any other.
      - name: Check this share of the catalog
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          GITHUB_TOKEN: ${{ secrets.DATA_TOKEN }}
        run: node bin/datashelf.js validate --shard "$SHARD" || [ "$?" -eq 1 ]
      - uses: actions/upload-artifact@v4
        with:
          name: cache-${{ matrix.shard }}
          path: .datashelf-cache
          include-hidden-files: true
          retention-days: 1

  build:
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          pattern: cache-*
          path: .datashelf-cache
          merge-multiple: true
      - uses: ./
        with:
          command: build
          cache: "false"
          args: --offline

  deploy:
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
