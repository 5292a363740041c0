# Fills in a man page: @VERSION@, @DOCDIR@, @DATA@, and for "@FLAGS@ PROGRAM" what its -help lists.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    return "\\&" text
}

function fill(name, text,    at) {
    if ((at = index($0, name)))
        $0 = substr($0, 1, at - 1) text substr($0, at + length(name))
}

function put_flags(program,    command, line, count) {
    command = "./" program " -help"
    while ((command | getline line) > 0) {
        if (line ~ /^[A-Z].*:$/) {
            if (line != "Flags:")
                print ".SS " substr(line, 1, length(line) - 1)
        } else if (sub(/^  -/, "-", line)) {
            count++
            match(line "  ", /  +/)
            print ".TP\n\\fB" roff(substr(line, 1, RSTART - 1)) "\\fR"
            if (RSTART < length(line))
                print roff(substr(line, RSTART + RLENGTH))
        } else if (count && sub(/^ +/, "", line)) {
            print roff(line)
        }
    }
    if (close(command) != 0 || !count) {
        print "error: '" command "' lists no flags" >"/dev/stderr"
        exit 1
    }
}

$1 == "@FLAGS@" {
    put_flags($2)
    next
}

{
    fill("@VERSION@", version)
    fill("@DOCDIR@", roff(docdir))
    fill("@DATA@", roff(data))
    print
}
