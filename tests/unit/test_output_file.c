#include <dirent.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "base/output_file.h"

static bool put(FILE *stream, const void *content, Error *error)
{
    (void)error;
    fputs(content, stream);
    return true;
}

static bool put_then_fail(FILE *stream, const void *content, Error *error)
{
    fputs(content, stream);
    fflush(stream);
    return RAISE(error, DDELM_FAILURE, "the writer failed");
}

static bool put_then_die(FILE *stream, const void *content, Error *error)
{
    put_then_fail(stream, content, error);
    return raise(SIGKILL) == 0;
}

static void write_text(const char *path, const char *text)
{
    Error error = {0};
    if (!output_file_write(path, put, text, &error))
        fail_msg("%s", error.message);
}

static void assert_holds(const char *path, const char *expected)
{
    char text[64] = {0};
    int descriptor = open(path, O_RDONLY);
    assert_true(read(descriptor, text, sizeof text - 1) >= 0);
    close(descriptor);
    assert_string_equal(text, expected);
}

/* Empties the current folder, and says how many files it had. */
static int remove_files(void)
{
    int count = 0;
    DIR *folder = opendir(".");
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        count += unlink(entry->d_name) == 0;
    if (folder)
        closedir(folder);
    return count;
}

static int enter_folder(void **state)
{
    char *path = strdup("/tmp/ddelm-test-XXXXXX");
    *state = path;
    return path && mkdtemp(path) ? chdir(path) : -1;
}

static int leave_folder(void **state)
{
    remove_files();
    int result = chdir("/") | rmdir(*state);
    free(*state);
    return result;
}

static void a_new_file_obeys_the_umask_and_an_old_one_keeps_its_mode(void **state)
{
    (void)state;
    struct stat file;
    umask(027);
    write_text("a", "old");
    assert_true(stat("a", &file) == 0 && (file.st_mode & 0777) == 0640);
    chmod("a", 0604);
    write_text("a", "new");
    assert_true(stat("a", &file) == 0 && (file.st_mode & 0777) == 0604);
    assert_holds("a", "new");
    assert_int_equal(remove_files(), 1);
}

static void a_failed_writer_leaves_the_old_file(void **state)
{
    (void)state;
    Error error = {0};
    write_text("a", "old");
    assert_false(output_file_write("a", put_then_fail, "new", &error));
    assert_string_equal(error.message, "the writer failed");
    assert_holds("a", "old");
    assert_int_equal(remove_files(), 1);
}

static void a_failed_write_leaves_the_old_file(void **state)
{
    (void)state;
    Error error = {0};
    write_text("a", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    bool written = output_file_write("a", put, "more than four bytes", &error);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(written);
    assert_int_equal(error.status, DDELM_FAILURE);
    assert_holds("a", "old");
    assert_int_equal(remove_files(), 1);
}

static void a_killed_process_leaves_no_draft(void **state)
{
    (void)state;
    int unnamed = open(".", O_TMPFILE | O_WRONLY, 0600);
    if (unnamed < 0)
        skip();
    close(unnamed);
    write_text("a", "old");
    pid_t child = fork();
    if (child == 0)
        _exit(output_file_write("a", put_then_die, "new", &(Error){0}));
    int status = 0;
    assert_true(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    assert_holds("a", "old");
    assert_int_equal(remove_files(), 1);
}

static void a_link_survives_even_if_it_dangles(void **state)
{
    (void)state;
    assert_int_equal(symlink("target", "link"), 0);
    write_text("link", "first");
    assert_holds("target", "first");
    write_text("./link", "second");
    assert_holds("target", "second");
}

static void a_pipe_is_written_through(void **state)
{
    (void)state;
    Error error = {0};
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_true(output_file_check("pipe", &error));
    int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    write_text("pipe", "text");
    char text[8] = {0};
    assert_int_equal(read(reader, text, sizeof text), 4);
    assert_string_equal(text, "text");
    close(reader);
}

static void a_redirected_standard_output_is_continued(void **state)
{
    (void)state;
    fflush(stdout);
    int saved = dup(STDOUT_FILENO), log = open("log", O_WRONLY | O_CREAT, 0600);
    dup2(log, STDOUT_FILENO);
    bool written =
        write(log, "one ", 4) == 4 && output_file_write("/dev/stdout", put, "two", &(Error){0});
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(log);
    assert_true(written);
    assert_holds("log", "one two");
}

static void a_check_names_the_cause_and_leaves_nothing(void **state)
{
    (void)state;
    Error missing = {0}, folder = {0}, loop = {0};
    assert_true(output_file_check("a", &missing));
    assert_int_equal(remove_files(), 0);
    assert_false(output_file_check("none/a", &missing));
    assert_int_equal(missing.status, DDELM_BAD_INPUT);
    assert_non_null(strstr(missing.message, "folder does not exist"));
    assert_false(output_file_check(".", &folder));
    assert_non_null(strstr(folder.message, "is a folder"));
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_false(output_file_check("loop", &loop));
}

static void extensions_ignore_case(void **state)
{
    (void)state;
    assert_true(path_has_extension("a/B.CsV", ".csv"));
    assert_false(path_has_extension("a.csv.bak", ".csv"));
    assert_false(path_has_extension("csv", ".csv"));
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_new_file_obeys_the_umask_and_an_old_one_keeps_its_mode),
        IN_FOLDER(a_failed_writer_leaves_the_old_file),
        IN_FOLDER(a_failed_write_leaves_the_old_file),
        IN_FOLDER(a_killed_process_leaves_no_draft),
        IN_FOLDER(a_link_survives_even_if_it_dangles),
        IN_FOLDER(a_pipe_is_written_through),
        IN_FOLDER(a_redirected_standard_output_is_continued),
        IN_FOLDER(a_check_names_the_cause_and_leaves_nothing),
        cmocka_unit_test(extensions_ignore_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
