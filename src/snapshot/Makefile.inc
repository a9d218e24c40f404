noinst_LTLIBRARIES += libsnapshot.la
libsnapshot_la_SOURCES = \
    src/snapshot/snapshot.h
