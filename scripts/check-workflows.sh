#!/usr/bin/env bash
# Lints the GitHub workflows with conda-forge's build of actionlint.
set -euo pipefail
cd "$(dirname "$0")/.."
tool=$(mktemp -d)
trap 'rm -rf "$tool"' EXIT
micromamba create --yes --quiet -p "$tool/env" --override-channels --channel conda-forge actionlint
"$tool/env/bin/actionlint" .github/workflows/*.yml
echo 'The workflows pass actionlint'
