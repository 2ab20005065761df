# shellcheck shell=bash
# Sourced by the checks, so that each installs what it needs and can run on its own.

# need_packages PACKAGE...: installs the Debian packages that are missing.
need_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ "${#missing[@]}" -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    # Checks run side by side, and apt does not wait for the lock on its lists.
    local apt=(flock "${BASH_SOURCE[0]}" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}" >/dev/null
}

# need_python NAME REQUIREMENTS: activates a virtual environment under target/ that has them.
need_python() {
    local environment="target/python/$1"
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    if ! cmp -s "$2" "$environment/installed.txt"; then
        python3 -m venv "$environment"
        "$environment/bin/pip" install --quiet --disable-pip-version-check -r "$2"
        cp "$2" "$environment/installed.txt"
    fi
    # shellcheck source=/dev/null
    source "$environment/bin/activate"
}

# lint_python FOLDER [MYPY_OPTION...]: ruff and mypy, from the active environment.
lint_python() {
    ruff check --no-cache --line-length 100 "$1"
    ruff format --no-cache --line-length 100 --check "$1"
    mypy --strict --cache-dir "target/mypy/$1" "$@"
}

# need_croupier: sets CROUPIER, if it is not set, to the program as the tests build it.
need_croupier() {
    [ -z "${CROUPIER:-}" ] || return 0
    # The examples bring in the tests' features, so nothing is compiled twice.
    cargo build --quiet --locked --workspace --bins --examples --target-dir target
    # Cargo replaces its own file while other checks build.
    export CROUPIER=$PWD/target/checks/croupier
    install -D target/debug/croupier "$CROUPIER"
}

# check_pages CRATE: lints and type-checks host/CRATE/web, and runs the tests in host/CRATE/browser
# against the program. Every crate uses the exhibit's tools and their settings.
check_pages() (
    need_packages chromium fonts-dejavu-core fonts-noto-cjk
    command -v npm >/dev/null || need_packages nodejs npm
    need_croupier

    # A copy keeps node_modules under target/.
    local work=target/$1
    mkdir -p "$work/browser"
    rm -rf "$work/web" "$work"/browser/*.js
    cp -r "host/$1/web" "$work"
    cp host/exhibit/browser/{*.json,eslint.config.js} "$work/browser"
    cp "host/$1"/browser/*.js "$work/browser"
    cd "$work" || exit
    npm ci --prefix browser --no-audit --no-fund --loglevel=error
    PATH="$PWD/browser/node_modules/.bin:$PATH"

    prettier --config browser/package.json --check web browser/*.js
    eslint --config browser/eslint.config.js web browser
    tsc --project browser
    # The tests mostly wait for the pauses of a page or a machine.
    node --test --test-concurrency=3 --test-reporter=spec browser/*.test.js
)
