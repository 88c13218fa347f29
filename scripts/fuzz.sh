#!/bin/sh
# `make fuzz`: fuzz.sh TARGET_FOLDER SECONDS TARGET... An input that breaks a target is left in TARGET_FOLDER/fuzzing.
# Once it is fixed, put it in fuzz/findings, where `make test` tries it.
set -eu
folder=$1 seconds=$2
shift 2

# Naming the host keeps the coverage flags from build scripts and macros.
host=$(rustc -vV | sed -n 's/^host: //p')
coverage='-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 -Cllvm-args=-sanitizer-coverage-trace-compares'
counters='-Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table'
RUSTFLAGS="$coverage $counters" cargo build --locked --profile fuzz --target "$host" --package jstrace-fuzz --features libfuzzer

for target; do
  mkdir -p "$folder/fuzzing/$target"
  FUZZ_TARGET=$target "$folder/$host/fuzz/jstrace-fuzz" -max_total_time="$seconds" -timeout=20 -max_len=16384 \
    -artifact_prefix="$folder/fuzzing/$target-" "$folder/fuzzing/$target" "fuzz/seeds/$target"
done
