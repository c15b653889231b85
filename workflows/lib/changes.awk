# Reads a checkpoint's settings, an empty line and a deck's. Prints the options that turn the one into the other.
BEGIN { FS = "\t" }

function section(key) {
    sub(/\.[^.]*$/, "", key)
    return key
}

$0 == "" { in_deck = 1 }
$0 == "" || /^(const|state)\./ { next }
!in_deck { before[$1] = $2 ""; lacking[section($1)] = 1; next }
{ delete lacking[section($1)]; kept[$1] = 1 }
# A file may have been edited under the same name. fd-run drops the option if it has not.
before[$1] != $2 "" || $1 ~ /\.(profile_)?file$|^output\.track$/ { print "--set=" $1 "=" $2 }

function refuse_removal(name) {
    print name " is in FROM but not in DECK, and cannot be removed once a run has begun" >"/dev/stderr"
    exit 2
}

END {
    for (name in lacking)
        refuse_removal("[" name "]")
    # No override takes a key away, so a table or a field that has no default would stay unseen.
    for (name in before)
        if (!(name in kept) && name !~ /^(run|output)\./)
            refuse_removal(name)
}
