# Usage: awk -v root=SQL_DIRECTORY -f expand.awk FILE...
# Joins templates into one plain SQL script. A directive is a line of its own:
#
#   -- @each kind     Repeats the lines up to "-- @end" for each line of kinds.txt, with @kind@ and
#                     @arguments@ replaced.
#   -- @include FILE  Expands another template. FILE starts at the root.
#   -- @replace FILE  The same for an upgrade: its functions and views replace the existing ones.

function fail(file, message) {
    print file ": " message > "/dev/stderr"
    exit 1
}

function read_kinds(file,    line) {
    while ((getline line < file) > 0) {
        if (!match(line, /^[a-z]+/))
            continue
        kind[++kinds] = substr(line, 1, RLENGTH)
        arguments[kinds] = substr(line, RLENGTH + 2)
    }
    if (kinds == 0)
        fail(file, "cannot be read, or names no kind")
}

function repeat(block,    k, text) {
    for (k = 1; k <= kinds; k++) {
        text = block
        gsub(/@kind@/, kind[k], text)
        gsub(/@arguments@/, arguments[k], text)
        printf "%s%s", (k > 1 ? "\n" : ""), text
    }
}

function expand(file, replacing,    status, line, word, repeating, block) {
    while ((status = (getline line < file)) > 0) {
        if (replacing && line ~ /^CREATE (FUNCTION|PROCEDURE|VIEW) /)
            sub(/CREATE/, "CREATE OR REPLACE", line)
        if (line == "-- @each kind" && !repeating) {
            repeating = 1
            block = ""
        } else if (line == "-- @end" && repeating) {
            repeating = 0
            repeat(block)
        } else if (line ~ /^-- @(include|replace) / && !repeating) {
            split(line, word, " ")
            expand(root "/" word[3], replacing || word[2] == "@replace")
        } else if (line ~ /^-- @/ || (line ~ /@(kind|arguments)@/ && !repeating)) {
            fail(file, "unknown or misplaced directive: " line)
        } else if (repeating) {
            block = block line "\n"
        } else {
            print line
        }
    }
    if (status < 0)
        fail(file, "cannot be read")
    if (repeating)
        fail(file, "\"-- @each kind\" lacks its \"-- @end\"")
    close(file)
}

BEGIN {
    read_kinds(root "/kinds.txt")
    for (i = 1; i < ARGC; i++)
        expand(ARGV[i], 0)
}
