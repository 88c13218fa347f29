#!/bin/sh
# Installs what `make demo` and `make test` need and the machine lacks. Without apt it says what to get.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

apt_install() {
  has apt-get || return 1
  as_root=
  [ "$(id -u)" = 0 ] || as_root=sudo
  echo "Installing $*" >&2
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

give_up() {
  echo "$1" >&2
  exit 1
}

has cargo || give_up 'Install Rust 1.95 or later: https://rustup.rs'
has npm || apt_install nodejs npm || give_up 'Install Node.js 20.19 or later: https://nodejs.org'
cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt

# The tests start a Postgres of their own, whose server Debian keeps off PATH, and look into SQLite files.
if [ "${1:-}" = databases ]; then
  has initdb || ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || apt_install postgresql ||
    give_up 'Install PostgreSQL 13 or later, and put initdb on PATH: https://www.postgresql.org/download'
  has sqlite3 || apt_install sqlite3 || give_up 'Install sqlite3: https://sqlite.org/download.html'
fi

# The tests use both the full browser and the headless shell.
if [ -z "${JSTRACE_CHROME:-}" ] && ! { has chromium && has chromium-headless-shell; }; then
  apt_install chromium chromium-headless-shell fonts-liberation ||
    echo 'Could not install Chromium. jstrace will look for Chrome in the usual places.' >&2
fi
