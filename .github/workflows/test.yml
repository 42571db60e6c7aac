name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 22, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      # As in a fresh clone, this installs and compiles first. With the mirror closed, it runs on the sample.
      - run: npm start
        env:
          GRIDLAKE_MIRROR: http://127.0.0.1:1
      - run: npm test
      - run: npm run test:faults
        if: runner.os == 'Linux'

  compose:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # No publisher is asked: the stand-in of the tests gives a feed and the power plants.
      COMPOSE_FILE: docker-compose.yml:.github/compose.yml
      COMPOSE_PROFILES: nifi
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - name: Make room for the images
        run: sudo rm -rf /usr/local/lib/android /usr/share/dotnet
      - name: Bundle the stand-in, and give NiFi a file to land
        run: |
          npx esbuild test/compose/mirror.ts --bundle --platform=node --format=esm --alias:vitest=node:test --outfile=.stack/mirror.mjs
          node --input-type=module > data/IT_2024_hourly.csv -e "
            import { twoHours } from './test/support/inputs.ts';
            process.stdout.write(twoHours('IT', 200));"
      - run: scripts/smoke.sh nifi
      - name: Both alert rules evaluate
        run: |
          password=$(docker compose run --rm -T passwords show | sed -n 's/^GRAFANA_ADMIN_PASSWORD=//p')
          curl -fsS -u "admin:$password" http://127.0.0.1:3000/api/prometheus/grafana/api/v1/rules |
            jq -e '[.data.groups[].rules[] | {name, health, lastError}] | debug | length == 2 and all(.health == "ok" or .health == "nodata")'
      - run: node scripts/screenshot-dashboards.js screenshots
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: dashboards
          path: screenshots
      - name: Grafana and NiFi take changed passwords
        run: |
          GRAFANA_ADMIN_PASSWORD=$(openssl rand -hex 16) NIFI_PASSWORD=$(openssl rand -hex 16)
          export GRAFANA_ADMIN_PASSWORD NIFI_PASSWORD
          scripts/smoke.sh nifi
          curl -fsS -u "admin:$GRAFANA_ADMIN_PASSWORD" http://127.0.0.1:3000/api/user
          curl -fsSk --retry 30 --retry-delay 10 --retry-all-errors -o /dev/null \
            -d "username=admin&password=$NIFI_PASSWORD" https://127.0.0.1:8443/nifi-api/access/token
      - run: docker compose logs --tail 200
        if: failure()
