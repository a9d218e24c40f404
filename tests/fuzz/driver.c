/* Gives an entry each of its seeds, and then mutants of them that are the same in every run. After
 * a crash, the input stays in PROGRAM.input. With files as arguments, it runs just those. */
#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/random.h"
#include "tests/fuzz/fuzz.h"

enum { MUTANTS = 2000, CAPACITY = 1 << 18, LONGEST_RUN = 32, SECONDS_TO_HANG = 60 };

typedef struct {
    uint8_t bytes[CAPACITY];
    size_t size;
} Input;

static void fail(const char *path)
{
    perror(path);
    exit(EXIT_FAILURE);
}

static void load(const char *path, Input *input)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        fail(path);
    input->size = fread(input->bytes, 1, CAPACITY, file);
    fclose(file);
}

static size_t below(Random *random, size_t limit)
{
    return (size_t)random_uniform(random, 0, (double)limit);
}

static void splice(Input *input, size_t at, size_t removed, const void *bytes, size_t size)
{
    removed = removed < input->size - at ? removed : input->size - at;
    if (input->size - removed + size > CAPACITY)
        return;
    memmove(input->bytes + at + size, input->bytes + at + removed, input->size - at - removed);
    memcpy(input->bytes + at, bytes, size);
    input->size += size - removed;
}

static void mutate(Input *input, Random *random)
{
    static const char *const WORDS[] = {"0",  "-1", "1e308", "1e-320", "nan", "4294967296", "\n",
                                        "\"", ",",  "(",     "[",      "{",   "\xC3",       " "};
    static const int32_t INTEGERS[] = {0, 1, 2, 3, -1, 64, INT32_MAX, INT32_MIN};
    size_t at = below(random, input->size), length = 1 + below(random, LONGEST_RUN);
    const char *word = WORDS[below(random, COUNT_OF(WORDS))];
    uint8_t run[LONGEST_RUN];
    switch (below(random, 7)) {
    case 0:
        input->bytes[at] ^= (uint8_t)(1U << below(random, CHAR_BIT));
        break;
    case 1:
        input->bytes[at] = input->bytes[below(random, input->size)];
        break;
    case 2:
        splice(input, at, sizeof *INTEGERS, &INTEGERS[below(random, COUNT_OF(INTEGERS))],
               sizeof *INTEGERS);
        break;
    case 3:
        splice(input, at, below(random, 3), word, strlen(word));
        break;
    case 4:
        splice(input, at, length, "", 0);
        break;
    case 5:
        length = length < input->size - at ? length : input->size - at;
        memcpy(run, input->bytes + at, length);
        splice(input, below(random, input->size), length * below(random, 2), run, length);
        break;
    default:
        input->size = at;
    }
}

/* In memory of its exact size, so that ASan sees a read past its end. */
static void run_entry(const Input *input)
{
    uint8_t *exact = malloc(input->size ? input->size : 1);
    if (!exact)
        fail("malloc");
    memcpy(exact, input->bytes, input->size);
    alarm(SECONDS_TO_HANG);
    LLVMFuzzerTestOneInput(exact, input->size);
    free(exact);
}

static void run_seeds(char *program, Input *input)
{
    char pattern[PATH_MAX], kept_path[PATH_MAX];
    snprintf(kept_path, sizeof kept_path, "%s.input", program);
    const char *root = getenv("srcdir"), *name = basename(program);
    snprintf(pattern, sizeof pattern, "%s/tests/fuzz/seeds/%s/*", root ? root : ".", name);
    glob_t seeds;
    FILE *kept = fopen(kept_path, "wbe");
    if (!kept || glob(pattern, 0, NULL, &seeds) != 0)
        fail(kept ? pattern : kept_path);
    Random random = random_start(0, 0);
    for (size_t i = 0; i < seeds.gl_pathc + MUTANTS; i++) {
        load(seeds.gl_pathv[i % seeds.gl_pathc], input);
        for (size_t left = i < seeds.gl_pathc ? 0 : 1 + below(&random, 3); left > 0; left--)
            mutate(input, &random);
        if (pwrite(fileno(kept), input->bytes, input->size, 0) < 0 ||
            ftruncate(fileno(kept), (off_t)input->size) != 0)
            fail(kept_path);
        run_entry(input);
    }
    printf("fuzz %s, %zu seeds and %d mutants ... ok\n", name, seeds.gl_pathc, MUTANTS);
    globfree(&seeds);
    fclose(kept);
    remove(kept_path);
}

int main(int argc, char **argv)
{
    static Input input;
    if (argc == 1)
        run_seeds(argv[0], &input);
    for (int i = 1; i < argc; i++) {
        load(argv[i], &input);
        run_entry(&input);
    }
    return EXIT_SUCCESS;
}
