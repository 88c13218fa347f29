TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
JSTRACE_DEBUG := $(TARGET)/debug/jstrace
TABLES := $(TARGET)/release/examples/tables
# Outside the project, since its bundler would find the project's own React before a case's.
CORPUS_COPY := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/jstrace/corpus
CORPUS_TRACES = $(if $(CASES),$(CASES:%="$(TARGET)/traces/%/trace.json"),"$(TARGET)"/traces/*/trace.json)
PACKAGES := node_modules/.package-lock.json recorder-js/node_modules/.package-lock.json web-ui/node_modules/.package-lock.json

.PHONY: check-figures deps-figures bench-deps corpus-traces api-model
.PHONY: demo test bench fuzz packages against test262 tables handlers bench-handlers bench-explore bench-service visitors recorder-cost corpus lint schema web-idl tools databases

## Records a long visit to a buggy shop, stops its server, reduces the trace and exports a test.
demo: tools $(PACKAGES)
	cargo build --locked --package jstrace
	JSTRACE=$(JSTRACE_DEBUG) npx tsx demo/run.ts

## Linters, the type checker, and every test.
test: lint databases
	cargo test --locked --workspace
	cargo build --locked --workspace --bins --examples
	JSTRACE=$(JSTRACE_DEBUG) node --import tsx --test --test-concurrency=2 --test-reporter=spec tests/*.test.mjs

## Speed beside the peer and the floor, long visits, and determinism. All of it takes about three hours on two cores:
## make bench CORPUS=/path/to/corpus [PARTS="peer floor long flaky determinism"] [CASES="…"] [RUNS=100] [WHOLE_RUNS=100]
bench: corpus $(PACKAGES)
	cargo build --locked --release --bin jstrace --example repeat
	JSTRACE="$(TARGET)/release/jstrace" REPEAT="$(TARGET)/release/examples/repeat" CORPUS="$(CORPUS_COPY)" \
		TRACES="$(TARGET)/traces" npx tsx scripts/bench/run.ts $(CASES)

## Fuzzes each target with libFuzzer, which needs a C++ compiler: make fuzz [TARGETS="trace flow upload script"] [SECONDS=600]
fuzz: tools
	sh scripts/fuzz.sh "$(TARGET)" $(or $(SECONDS),600) $(or $(TARGETS),$(notdir $(wildcard fuzz/seeds/*)))

## Compares Test262's language tests plain and instrumented: make test262 TEST262=/path/to/checkout [ONLY=prefix]
test262: tools $(PACKAGES)
	@test -d "$(TEST262)/test/language" || { echo 'TEST262="$(TEST262)" has no test/language. Clone https://github.com/tc39/test262 outside this project, and run: make test262 TEST262=/its/path' >&2; exit 2; }
	cargo build --locked --package jstrace-slicer --example rewrite
	TEST262="$(TEST262)" npx tsx scripts/test262/run.ts $(ONLY)

## Records and reduces the corpus, then prints the slicer's tables: make tables CORPUS=/path/to/corpus [CASES="…"]
tables: corpus
	cargo build --locked --release --bin jstrace --example tables
	cd "$(CORPUS_COPY)" && JSTRACE="$(TARGET)/release/jstrace" node accept.mjs --keep "$(TARGET)/traces" $(CASES)
	for table in slices overhead growth; do echo; "$(TABLES)" $$table "$(TARGET)/traces" $(CASES) || exit; done

## Judges `jstrace handlers` on the corpus's pages: make handlers CORPUS=/path/to/corpus
handlers: corpus
	cargo build --locked --package jstrace
	cd "$(CORPUS_COPY)" && JSTRACE="$(JSTRACE_DEBUG)" node handlers.mjs

## Times `jstrace handlers` on pages of 4,500 elements.
bench-handlers: tools $(PACKAGES)
	cargo build --locked --package jstrace
	JSTRACE=$(JSTRACE_DEBUG) node --import tsx tests/benchmarks/handlers.mjs

## The figures of docs/check.md: make check-figures CORPUS=/path/to/corpus [CASES="…"]
check-figures: corpus-traces $(PACKAGES)
	export JSTRACE="$(TARGET)/release/jstrace" CORPUS="$(CORPUS_COPY)" TRACES="$(TARGET)/traces"; \
		node "$$CORPUS/misspell.mjs" $(CASES) && npx tsx scripts/analysis/check.ts $(CASES)
	"$(TARGET)/release/examples/audit" $(CORPUS_TRACES)

## Compares `jstrace deps` with what the slicer observes: make deps-figures CORPUS=/path/to/corpus [CASES="…"]
deps-figures: corpus-traces
	"$(TARGET)/release/examples/observed" $(CORPUS_TRACES)

## Times `jstrace deps` on generated apps of two sizes.
bench-deps: tools $(PACKAGES)
	cargo build --locked --release --bin jstrace
	JSTRACE=$(TARGET)/release/jstrace npx tsx scripts/analysis/deps-rate.ts

corpus-traces: corpus
	cargo build --locked --release --bin jstrace --example audit --example observed
	cd "$(CORPUS_COPY)" && JSTRACE="$(TARGET)/release/jstrace" node accept.mjs --keep "$(TARGET)/traces" $(CASES)

## Explores the corpus's apps beside two baselines, a minute each: make bench-explore CORPUS=/path/to/corpus [CASES="…"]
bench-explore: corpus $(PACKAGES)
	cargo build --locked --release --bin jstrace --example random_clicks
	JSTRACE="$(TARGET)/release/jstrace" RANDOM_CLICKS="$(TARGET)/release/examples/random_clicks" \
		node --import tsx tests/benchmarks/explore.mjs "$(CORPUS_COPY)" $(CASES)

## Records the corpus in a stock browser, and reduces it: make visitors CORPUS=/path/to/corpus [WAYS="proxy tag"] [CASES="…"]
visitors: corpus $(PACKAGES)
	cargo build --locked --release --bin jstrace
	export JSTRACE="$(TARGET)/release/jstrace" CORPUS="$(CORPUS_COPY)"; for way in $(or $(WAYS),proxy tag); do \
		echo "$$way:" && npx tsx scripts/recording/record.ts $$way "$(TARGET)/$$way-traces" $(CASES) && \
		node "$$CORPUS/accept.mjs" --keep "$(TARGET)/$$way-traces" $(CASES) || failed=1; \
	done; exit $${failed:-0}

## What the script tag costs a page, beside rrweb: make recorder-cost CORPUS=/path/to/corpus [CASES="…"] [RUNS=5]
recorder-cost: corpus $(PACKAGES)
	cargo build --locked --package jstrace
	JSTRACE=$(JSTRACE_DEBUG) CORPUS="$(CORPUS_COPY)" npx tsx scripts/recording/cost.ts $(CASES)

## Reduces the corpus, and replays each result against its buggy and its fixed release: make against CORPUS=/path/to/corpus
against: corpus $(PACKAGES)
	cargo build --locked --release --bin jstrace
	export JSTRACE="$(TARGET)/release/jstrace"; node "$(CORPUS_COPY)/accept.mjs" --keep "$(TARGET)/traces" $(CASES) && \
		node --import tsx tests/benchmarks/against.mjs "$(CORPUS_COPY)" "$(TARGET)/traces" $(CASES)

corpus: tools
	@test -f "$(CORPUS)/accept.mjs" || { echo 'CORPUS="$(CORPUS)" has no accept.mjs. Add: CORPUS=/path/to/the/corpus' >&2; exit 2; }
	mkdir -p "$(dir $(CORPUS_COPY))" && rm -rf "$(CORPUS_COPY)" && cp -R "$(CORPUS)" "$(CORPUS_COPY)" && chmod -R u+w "$(CORPUS_COPY)"
	cd "$(CORPUS_COPY)" && npm ci --no-audit --no-fund

## Many uploaders at once, and lists at 1,000 and 100,000 traces, on both databases.
bench-service: tools databases $(PACKAGES)
	cargo build --locked --release --bin jstrace
	JSTRACE=$(TARGET)/release/jstrace node --import tsx tests/benchmarks/service.mjs

## Writes the npm packages `jstrace`, with this machine's binary, and `jstrace-recorder` to target/packages.
packages: tools $(PACKAGES)
	cargo build --locked --release --bin jstrace
	JSTRACE=$(TARGET)/release/jstrace npx tsx scripts/packages.ts "$(TARGET)/packages"

lint: tools $(PACKAGES)
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- --deny warnings
	npx oxfmt --check
	npx oxlint --deny-warnings
	npx tsc
	npx tsc --project demo
	npx tsc --project scripts
	npx tsc --project scripts/bench
	npx tsc --project scripts/recording
	npx tsc --project scripts/test262
	npx tsc --project web-ui

## Writes docs/trace.schema.json and docs/openapi.json from the Rust types.
schema:
	UPDATE_SCHEMA=1 cargo test --locked --workspace --test schema

## Writes the slicer's table of reflected attributes from published Web IDL.
web-idl: tools $(PACKAGES)
	table=$$(npx tsx scripts/web-idl.ts) && printf '%s\n' "$$table" > slicer/page/platform/dom/reflected.ts

## Writes the analyzer's model of the built-ins from published declarations.
api-model: tools $(PACKAGES)
	model=$$(npx tsx scripts/api-model/run.ts) && printf '%s\n' "$$model" > analyzer/src/api/model.txt

tools:
	@sh scripts/install-tools.sh

databases:
	@sh scripts/install-tools.sh databases

%/.package-lock.json: | tools
	cd $(dir $(@D)) && npm ci --no-audit --no-fund

node_modules/.package-lock.json: package-lock.json
recorder-js/node_modules/.package-lock.json: recorder-js/package-lock.json
web-ui/node_modules/.package-lock.json: web-ui/package-lock.json
