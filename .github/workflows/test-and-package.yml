name: Test and package

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      # This fails where the tests would otherwise fall back to the test runtime.
      - name: Download the official Electron
        run: node node_modules/electron/install.js
      - name: Install what the tests call
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends xvfb xauth libglib2.0-bin xdg-utils desktop-file-utils \
            shared-mime-info bsdutils pigz tabix zstd xz-utils bzip2 zip unzip p7zip-full wine wine64 nsis \
            libgtk-3-0 libnss3 libasound2 libgbm1
          echo "FATHOM_CHROMIUM=$(command -v google-chrome)" >> "$GITHUB_ENV"
      - run: npm run test:all
      - run: npm run package
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      - uses: actions/upload-artifact@v4
        with:
          name: fathom-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.deb
            release/*.AppImage
            release/*.dmg
            release/*.exe
