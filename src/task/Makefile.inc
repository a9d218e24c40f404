noinst_LTLIBRARIES += libtask.la
libtask_la_SOURCES = \
    src/task/buffer.c src/task/buffer.h \
    src/task/device_set.h \
    src/task/graph.c src/task/graph.h \
    src/task/task.c src/task/task.h \
    src/task/task_log.c src/task/task_log.h \
    src/task/transfer_links.c src/task/transfer_links.h \
    src/task/transfers.c src/task/transfers.h
