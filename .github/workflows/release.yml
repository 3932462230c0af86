# Makes the files of a release and keeps them with the run. Publishing them is left to a person.
name: Release files

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  files:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, target: neutral }
          - { runner: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: macos-latest, target: x86_64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - if: matrix.target == 'x86_64-unknown-linux-gnu'
        uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
      - run: .ci/release ${{ matrix.target }}
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: target/files/
          if-no-files-found: error
