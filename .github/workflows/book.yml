# Tests the book, and publishes main. In the repository's settings, set Pages' source to "GitHub Actions".
name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    env:
      LAR_BOOK_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/cache/restore@v5
        id: cache
        with:
          path: ~/lar-data
          key: complete-data-${{ hashFiles('data_generators/public/sources.py') }}
      - run: echo "LAR_CACHE=$HOME/lar-data" >> "$GITHUB_ENV"
      # If a publisher is unreachable, its chapters show the recorded tables.
      - run: make data
        id: data
        continue-on-error: true
      # A cache is never replaced, so an incomplete one must not be saved.
      - uses: actions/cache/save@v5
        if: steps.data.outcome == 'success' && steps.cache.outputs.cache-hit != 'true'
        with:
          path: ~/lar-data
          key: ${{ steps.cache.outputs.cache-primary-key }}
      - run: make lint
      # Without CI set, a test may be skipped: the device files that some need cannot be downloaded.
      - run: env -u CI make test
      - run: make test-without-data book book-without-data pdf browser-test install-test
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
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
