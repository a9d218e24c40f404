noinst_LTLIBRARIES += libsnapshot.la
libsnapshot_la_SOURCES = \
    src/snapshot/cursor.c src/snapshot/cursor.h \
    src/snapshot/sections.c src/snapshot/sections.h \
    src/snapshot/snapshot.c src/snapshot/snapshot.h \
    src/snapshot/stored.h \
    src/snapshot/stored_read.c \
    src/snapshot/stored_write.c
libsnapshot_la_LIBADD = $(ZLIB_LIBS)
