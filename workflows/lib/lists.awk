# Reading "SECTION.KEY=VALUE SECTION.KEY=VALUE ...", as SET and SCAN hold it.
BEGIN { KEY = "[A-Za-z][A-Za-z0-9_]*(\\.[A-Za-z0-9_]+)+" }

function refuse(message) {
    print ENVIRON["FDETD_WORKFLOW"] ".mk: " message >"/dev/stderr"
    refused = 1
    exit 2
}

function trim(text) {
    gsub(/^ +| +$/, "", text)
    return text
}

function excerpt(text) {
    gsub(/[\001-\037\177]/, "?", text)
    return length(text) > 80 ? substr(text, 1, 80) "..." : text
}

# Fills keys[] and texts[], and returns their count. A value may hold spaces, as it ends where a key begins.
function split_settings(variable, keys, texts,    text, count) {
    text = " " ENVIRON["FDETD_" variable] " "
    gsub(/[\t\r\n]|\302\240/, " ", text)
    while (match(text, " " KEY " *=")) {
        texts[count++] = trim(substr(text, 1, RSTART))
        keys[count] = trim(substr(text, RSTART, RLENGTH - 1))
        text = substr(text, RSTART + RLENGTH)
    }
    texts[count + 0] = trim(text)
    if (texts[0] != "")
        refuse(variable ": expected SECTION.KEY=VALUE, as in laser.a0=3, at: " excerpt(texts[0]))
    return count + 0
}

# No deck value holds these characters, and a deck would take ; or # for the start of a comment.
function check_value(where, key, value,    bare, depth, i, letter) {
    if (value == "")
        refuse(where ": " key " has an empty value")
    if (length(value) > 4096)
        refuse(where ": " key " has a value past the limit of 4096 bytes")
    where = where ": " key "=" excerpt(value)
    if (value ~ /[\001-\037\177]/)
        refuse(where ": a value cannot hold a tab or another control character")
    if (match(value, /["'$;`#@\\]/))
        refuse(where ": a value cannot hold " substr(value, RSTART, 1))
    bare = value
    gsub(/[<>=!]=/, "", bare)
    if (bare ~ /=/)
        refuse(where ": a stray =; a key is written SECTION.KEY, with a space before it")
    for (i = 1; i <= length(value) && depth >= 0; i++) {
        letter = substr(value, i, 1)
        depth += (letter == "(") - (letter == ")")
    }
    if (depth != 0)
        refuse(where ": the parentheses do not match")
}

# Splits at the commas outside parentheses.
function split_list(text, values,    count, start, depth, i, letter) {
    start = 1
    for (i = 1; i <= length(text); i++) {
        letter = substr(text, i, 1)
        depth += (letter == "(") - (letter == ")")
        if (letter == "," && depth == 0) {
            values[++count] = trim(substr(text, start, i - start))
            start = i + 1
        }
    }
    values[++count] = trim(substr(text, start))
    return count
}
