# Copies the man page, and replaces each line ".HELP COMMAND" by that command's --help. A list that
# two commands share is printed once.

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    return "\\&" text
}

function print_help(command,    help, line, lines, heading, gap) {
    help = ddelm " " command " --help"
    while ((help | getline line) > 0) {
        if (lines++ == 0) {
            print ".SS " escaped(substr(line, length("Usage: ") + 1))
        } else if (line ~ /^[^ ]/) {
            heading = line
            if (!(heading in first_with) || heading ~ /^(Options|Example):/)
                first_with[heading] = command
            print ".PP\n" escaped(line)
            if (first_with[heading] != command)
                print "see\n.BR " first_with[heading] " ."
        } else if (line != "" && first_with[heading] == command) {
            sub(/^ +/, "", line)
            if ((gap = match(line, /  +/)))
                print ".TP\n.B " escaped(substr(line, 1, gap - 1))
            else
                print ".IP"
            print escaped(gap ? substr(line, gap + RLENGTH) : line)
        }
    }
    if (close(help) != 0 || lines == 0)
        exit 1
}

$1 == ".HELP" { print_help($2); next }
{ print }
