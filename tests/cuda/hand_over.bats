#!/usr/bin/env bats
# A state that was handed over, in either frame. The GPU matches the CPU.

load gpu

@test "a hand-over to another grid, and to a boosted frame" {
    on_cpu "$DECK" -d first -n 10
    for boost in 1 2; do
        fd-init "$DECK" --from first/state.h5 -s grid.nr=20 -s solver.cfl=0.7 -s grid.window=1 -s solver.boost=$boost \
            -s species.protons.uz=0 -s run.steps=1000 -o start.h5
        on_cpu start.h5 -d "cpu$boost" -n 20
        on_gpu start.h5 -d "gpu$boost" -n 20
        fd-diag compare --tolerance "$TOLERANCE" "cpu$boost/state.h5" "gpu$boost/state.h5"
    done
}
