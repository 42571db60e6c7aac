#!/usr/bin/env bash
# Checks docker-compose.yml with Compose's own parser, without and with .env.example. It needs Go, and no Docker.
set -euo pipefail
cd "$(dirname "$0")/check-compose"
go run . ../../docker-compose.yml
