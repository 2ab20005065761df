#!/bin/bash
# Lints and type-checks the exhibit's page, then tests it in Chromium against the program.
set -euo pipefail
# shellcheck source=.ci/install.sh
source .ci/install.sh

check_pages exhibit
