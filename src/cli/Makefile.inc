bin_PROGRAMS = ddelm
ddelm_SOURCES = \
    src/cli/arguments.c src/cli/arguments.h \
    src/cli/commands.c src/cli/commands.h \
    src/cli/help.c src/cli/help.h \
    src/cli/main.c \
    src/cli/outputs.c src/cli/outputs.h \
    src/cli/progress.c src/cli/progress.h \
    src/cli/trace_command.c src/cli/trace_command.h \
    src/cli/usage.c src/cli/usage.h
ddelm_LDADD = libddelm.la
