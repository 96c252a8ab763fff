# Publishes the package when a tag such as v1.2.3 is pushed. It needs one repository secret, NPM_TOKEN.
name: Publish the package

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  publish:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - name: Check the tag against package.json
        run: |
          version="v$(node --print 'require("./package.json").version')"
          [ "$version" = "$GITHUB_REF_NAME" ] || { echo "::error::package.json says $version"; exit 1; }
      # The build has a step of its own, so that it never sees the token.
      - run: npm pack
      - name: Publish
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          [ -n "$NPM_TOKEN" ] || { echo "::error::The repository has no secret NPM_TOKEN"; exit 1; }
          registry="$(npm config get registry)"
          npm config set "${registry#*:}:_authToken" "$NPM_TOKEN"
          npm publish ./geodpc-*.tgz
