# What the tests of the GPU share. GPU_TOOLS is the folder of the tools under test: emulated, or real.

bats_require_minimum_version 1.5.0

DECK=$BATS_TEST_DIRNAME/small.ini
TOLERANCE=1e-10
if [[ $(fd-run --version) == *"single precision"* ]]; then
    TOLERANCE=2e-3
fi

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# Every stage of every step matches the CPU's. The arguments override the deck.
stages_match() {
    "$GPU_TOOLS/compare_stages" "$TOLERANCE" "$DECK" "$@"
}

on_gpu() {
    "$GPU_TOOLS/fd-run" --device cuda -q "$@"
}

on_cpu() {
    fd-run --device cpu -q "$@"
}
