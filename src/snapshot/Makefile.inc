noinst_LTLIBRARIES += libsnapshot.la
libsnapshot_la_SOURCES = \
    src/snapshot/snapshot.c src/snapshot/snapshot.h
