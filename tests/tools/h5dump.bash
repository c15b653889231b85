# Succeeds if h5dump finds, in a state of write_open_deck, the middles of the box's 71 cells in micrometres.
h5dump_reads_open_deck() {
    h5dump --dataset grid/z --noindex --format %.2f "$1" | tr -d ' \n' >"$BATS_TEST_TMPDIR/dump"
    grep -qF ",$(LC_ALL=C seq -s , 0.05 0.1 7.06)," "$BATS_TEST_TMPDIR/dump"
}
