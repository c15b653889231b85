# What the tests of the workflows share.

W=$(realpath "$BATS_TEST_DIRNAME/../../workflows")
BIN=$(dirname "$(command -v fd-run)")
export W BIN
# The suite may itself run under make.
unset MAKEFLAGS MAKELEVEL MFLAGS

# As small as a laser in a plasma can be.
write_tiny_deck() {
    cat >"$1" <<'DECK'
[const]
ramp = 1 um
[grid]
z_min = 0 um
z_max = 2 um
nz = 16
r_max = 3 um
nr = 6
window = 1
r_boundary = reflecting
[solver]
order_z = 2
order_r = 2
[run]
steps = 12
[laser]
a0 = 1
waist = 1.5 um
length = 0.8 um
z = 1 um
[species.electrons]
density = 1e19 cm^-3
profile = interp(z, 0, 0, ramp, 1)
ppc_z = 1
ppc_r = 1
[output]
select = uz > 0
DECK
}

# workflow NAME VARIABLE=VALUE...
workflow() {
    make -f "$W/$1.mk" "${@:2}"
}

# Makes ./note, for LAUNCH. It adds a line to ./launched, with the threads and the command, and runs that.
write_launcher() {
    cat >note <<'SCRIPT'
#!/bin/sh
echo "$OMP_NUM_THREADS $*" >>launched
exec "$@"
SCRIPT
    chmod +x note
    : >launched
}

# column TABLE NAME: its cells, with | between them.
column() {
    awk -F '\t' -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
                              at { print $at }' "$1" | paste -s -d '|'
}

# refused PATTERN NAME VARIABLE=VALUE...: the workflow fails with that message, and leaves no trace.
refused() {
    local message
    message=$(workflow "${@:2}" OUT=refused 2>&1) && return 1
    echo "$message"
    # shellcheck disable=SC2053  # a pattern
    [[ $message == *$1* && ! -e refused ]]
}

# wait_until COMMAND...
wait_until() {
    local end=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < end)) || return 1
        sleep 0.005
    done
}
