#!/usr/bin/env bats
# A run in the laboratory whose pulse comes from an antenna keeps its bits, however it is divided.

bats_require_minimum_version 1.5.0
load restarts
load ranks

setup() {
    set -o pipefail
    export OMP_WAIT_POLICY=passive
    cd "$BATS_TEST_TMPDIR" || return
    write_antenna_deck deck.ini
}

# Cuts the run while the pulse is being emitted. The arguments are a command to run at the first cut.
keeps_its_bits() {
    fd-run -q deck.ini -d whole
    fd-diag scalars whole/state.h5 | awk '$1 == "field_energy" { exit !($2 > 1e-6) }'
    fd-run -q deck.ini -d cut -n 17
    "$@"
    one_step <cut/state.h5 | fd-push | fd-deposit >mid.h5
    OMP_NUM_THREADS=3 fd-run -q mid.h5 -d cut -n 4
    if [[ $(ldd "$(command -v fd-run)") == *libmpi* ]]; then
        on_ranks 2 fd-run -q cut/state.h5 -d cut -n 11
    fi
    fd-run -q cut/state.h5 -d cut
    same_run cut whole
}

@test "with plasma" {
    keeps_its_bits
}

@test "with no species at all" {
    sed -i '/^\[species/,/^ppc_r/d' deck.ini
    keeps_its_bits
}

@test "from a LASY file, which the resumed run does not need" {
    cp "$BATS_TEST_DIRNAME/../files/lasy-rt.h5" pulse.h5
    sed -i -e '/^\[laser/,/^length/c[laser]\nfile = pulse.h5' -e 's/^r_max = .*/r_max = 30 um/' deck.ini
    keeps_its_bits rm pulse.h5
}
