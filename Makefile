JSTRACE_DEBUG := $(abspath $(or $(CARGO_TARGET_DIR),target))/debug/jstrace
PACKAGES := node_modules/.package-lock.json recorder-js/node_modules/.package-lock.json

.PHONY: demo test lint schema tools

## Records a long visit to a buggy shop, stops its server, reduces the trace and exports a test.
demo: tools $(PACKAGES)
	cargo build --locked --package jstrace
	JSTRACE=$(JSTRACE_DEBUG) npx tsx demo/run.ts

## Linters, the type checker, and every test.
test: lint
	cargo test --locked --workspace
	cargo build --locked --package jstrace
	JSTRACE=$(JSTRACE_DEBUG) node --import tsx --test --test-concurrency=1 --test-reporter=spec tests/*.test.mjs

lint: tools $(PACKAGES)
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- --deny warnings
	npx oxfmt --check
	npx oxlint --deny-warnings
	npx tsc
	npx tsc --project demo

## Writes docs/trace.schema.json from the Rust types.
schema:
	UPDATE_SCHEMA=1 cargo test --locked --package jstrace-trace --test schema

tools:
	@sh scripts/install-tools.sh

%/.package-lock.json: | tools
	cd $(dir $(@D)) && npm ci --no-audit --no-fund

node_modules/.package-lock.json: package-lock.json
recorder-js/node_modules/.package-lock.json: recorder-js/package-lock.json
